use proptest::prelude::*;

use super::*;

fn label(class: &str, instance: Option<&str>) -> Label {
    Label { class: class.into(), instance: instance.map(String::from) }
}

fn numbered(names: &[&str]) -> BTreeMap<u64, String> {
    (0..).zip(names.iter().map(|name| name.to_string())).collect()
}

#[test]
fn rows_have_an_optional_instance() {
    let labels = parse("# faces\n17\tstock\t\n\n#20\tT slot\t3\n31 step 0\n").unwrap();
    let expected = [
        (17, label("stock", None)),
        (20, label("T slot", Some("3"))),
        (31, label("step", Some("0"))),
    ];
    assert_eq!(labels, expected.into());
    assert_eq!(parse(&write(&labels)).unwrap(), labels);
}

#[test]
fn a_spreadsheet_may_have_saved_the_rows() {
    let expected = [(17, label("stock", None)), (20, label("T slot", Some("3")))].into();
    for text in [
        "face,class,instance\n17,stock,\n20,T slot,3\n,,\n",
        "17.0;stock;;\n20.0;T slot;3;\n",
        "\"17\"\t\"stock\"\t\"\"\n\"20\"\t\"T slot\"\t\"3\"\n",
    ] {
        assert_eq!(parse(text).as_ref(), Ok(&expected), "{text}");
    }
}

#[test]
fn a_header_may_have_spaces_another_order_and_more_columns() {
    let expected = [(17, label("stock", None)), (20, label("T slot", Some("3")))].into();
    for text in [
        " face , class , instance \n17 , stock ,\n20 , T slot , 3\n",
        "Instance\tClass\tFace ID\n\tstock\t17\n3\tT slot\t20\n",
        ",note,label,area,face,instance\n0,\"flat, large\",stock,1.5,17,\n1,,T slot,0.5,#20,3\n",
        "17,stock,,0.98\n20,T slot,3,0.61\n",
    ] {
        assert_eq!(parse(text).as_ref(), Ok(&expected), "{text}");
    }
    let unsure = parse("face,class,confidence\n17,stock,0.9\n").unwrap();
    assert_eq!(unsure, [(17, label("stock", None))].into());
    assert!(parse("20 T slot 3").is_err());
}

#[test]
fn a_pickled_number_of_four_bytes_is_signed() {
    assert_eq!(pickle::list(b"\x80\x02]q\x00J\x70\x11\x01\x00a.").unwrap(), [70_000]);
    assert!(pickle::list(b"\x80\x02]q\x00J\xff\xff\xff\xffa.").unwrap_err().contains("-1"));
}

#[test]
fn a_wrong_row_is_named() {
    for text in ["1\ta\n#VALUE!\tb", "1\ta\nx\tb", "1\ta\n1\tb", "1\ta\n2", "1\ta\n2\t\t5"] {
        assert!(parse(text).unwrap_err().starts_with("line 2"), "{text}");
    }
}

#[test]
fn pickles_of_every_protocol_give_the_list() {
    let pickles: [&[u8]; 3] = [
        b"(lp0\nI15\naI300\na.",
        b"\x80\x03]q\x00(K\x0fM,\x01e.",
        b"\x80\x04\x95\n\x00\x00\x00\x00\x00\x00\x00]\x94(K\x0fM,\x01e.",
    ];
    for bytes in pickles {
        assert_eq!(pickle::list(bytes).unwrap(), [15, 300]);
        assert!(pickle::list(&bytes[..bytes.len() - 1]).unwrap_err().contains("truncated"));
    }
    assert!(pickle::list(b"\x80\x03}q\x00.").is_err());
}

#[test]
fn mfcad_goes_by_the_names_of_faces_not_their_order() {
    let labels = native::mfcad(&[0, 1], &numbered(&["1", "0"]), &numbered(&["a", "b"])).unwrap();
    assert_eq!(labels, [(0, label("b", None)), (1, label("a", None))].into());
}

#[test]
fn names_that_count_faces_are_not_classes() {
    let classes = numbered(&["a", "b", "c"]);
    assert!(native::mfcad_plus(&numbered(&["2", "0", "1"]), &classes).is_none());
    let labels = native::mfcad_plus(&numbered(&["2", "2", "1"]), &classes).unwrap().unwrap();
    assert_eq!(labels[&2], label("b", None));
}

const MFINSTSEG: &str =
    r#"[["p", {"seg": {"0": 1, "1": 0, "2": 0}, "inst": [[0, 0, 0], [0, 1, 1], [0, 1, 1]]}]]"#;

#[test]
fn mfinstseg_counts_faces_in_shell_order() {
    let labels = native::mfinstseg(MFINSTSEG, &[9, 4, 7], &numbered(&["slot", "stock"])).unwrap();
    let slot = label("slot", Some("1"));
    assert_eq!(labels, [(9, label("stock", None)), (4, slot.clone()), (7, slot)].into());
}

proptest! {
    #[test]
    fn any_text_is_refused_or_survives_writing(text in "([0-9#]{0,3}[\t ]?[a-zé\t ]{0,5}\n){0,4}") {
        if let Ok(labels) = parse(&text) {
            prop_assert_eq!(parse(&write(&labels)), Ok(labels));
        }
        prop_assert!(native::classes(&text).is_err() || rows(&text).all(|row| row.unindented().cells.len() == 2));
    }

    #[test]
    fn damaged_files_give_an_error_or_no_more_than_they_hold(at in 0usize..90, byte: u8, cut in 0usize..200) {
        let damaged = |bytes: &[u8]| {
            let mut bytes = bytes.to_vec();
            let at = at % bytes.len();
            bytes[at] = byte;
            bytes.truncate(cut);
            bytes
        };
        let list = pickle::list(&damaged(b"\x80\x03]q\x00(K\x0fM,\x01I7\ne."));
        prop_assert!(list.map_or(true, |list| list.len() <= 5));
        let json = text::decode(&damaged(MFINSTSEG.as_bytes()));
        let labels = native::mfinstseg(&json, &[9, 4, 7], &numbered(&["slot", "stock"]));
        prop_assert!(labels.map_or(true, |labels| labels.len() == 3));
    }
}
