//! A Python pickle that holds one list of whole numbers. Nothing in it is ever executed.

use super::Result;

fn take<'a>(rest: &mut &'a [u8], count: usize) -> Result<&'a [u8]> {
    rest.split_off(..count).ok_or_else(|| "the pickle is truncated".into())
}

fn line<'a>(rest: &mut &'a [u8]) -> Result<&'a [u8]> {
    take(rest, rest.iter().take_while(|&&byte| byte != b'\n').count() + 1)
}

pub fn list(mut rest: &[u8]) -> Result<Vec<u64>> {
    const NO_LIST: &str = "it is not a pickled list of whole numbers";
    let binary = |bytes: &[u8]| bytes.iter().rfold(0, |sum, &byte| sum << 8 | u64::from(byte));
    let mut numbers = Vec::new();
    let mut lists = 0;
    loop {
        match take(&mut rest, 1)?[0] {
            b']' | b'l' => lists += 1,
            // A mark, and the two ways to append.
            b'(' | b'a' | b'e' => {}
            // The protocol's version, a frame's length and the memo say nothing of the list.
            0x94 => {}
            0x80 | b'q' => _ = take(&mut rest, 1)?,
            0x95 => _ = take(&mut rest, 8)?,
            b'p' => _ = line(&mut rest)?,
            b'K' => numbers.push(binary(take(&mut rest, 1)?)),
            b'M' => numbers.push(binary(take(&mut rest, 2)?)),
            // Unlike the shorter forms, this one is signed.
            b'J' => {
                let number = binary(take(&mut rest, 4)?) as u32 as i32;
                let negative = |_| format!("it has the class number {number}, which is negative");
                numbers.push(u64::try_from(number).map_err(negative)?);
            }
            b'I' | b'L' => {
                let digits = String::from_utf8_lossy(line(&mut rest)?);
                numbers.push(digits.trim_end().trim_end_matches('L').parse().or(Err(NO_LIST))?);
            }
            b'.' if lists == 1 => return Ok(numbers),
            _ => return Err(NO_LIST.into()),
        }
    }
}
