//! The keyword by which a STEP file is known.

pub const KEYWORD: &[u8] = b"ISO-10303-21";

/// How many bytes at the start of a file are searched for the keyword.
pub const HEAD: usize = 1 << 16;

/// Where the statement that opens a STEP file stands in some text.
pub fn opening(head: &[u8]) -> Option<usize> {
    (0..head.len()).find(|&at| {
        head[at..].get(..KEYWORD.len()).is_some_and(|word| word.eq_ignore_ascii_case(KEYWORD))
            && head[at + KEYWORD.len()..].trim_ascii_start().starts_with(b";")
    })
}
