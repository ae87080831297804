//! Rewrites source so that its outermost locals outlast it, as globals.

use super::tokens::{Token, TokenKind, tokens};

/// The edits that make one `local` declaration an assignment: a range and what replaces it.
fn assignment(tokens: &[Token]) -> Vec<(std::ops::Range<usize>, &'static str)> {
    let text = |index: usize| tokens.get(index).map_or("", |token| token.text);
    let mut edits = vec![(tokens[0].start..tokens[0].end(), ";")];
    if text(1) == "function" {
        return edits;
    }
    let mut next = 1;
    while tokens.get(next).is_some_and(|token| token.kind == TokenKind::Name) {
        next += 1;
        match [text(next), text(next + 1), text(next + 2)] {
            ["<", "const", ">"] => {
                edits.push((tokens[next].start..tokens[next + 2].end(), ""));
                next += 3;
            }
            // A variable that is to be closed needs its scope.
            ["<", ..] => return Vec::new(),
            _ => {}
        }
        if text(next) != "," {
            break;
        }
        next += 1;
    }
    if text(next) != "=" {
        edits.push((tokens[next - 1].end()..tokens[next - 1].end(), " = nil;"));
    }
    edits
}

/// Valid source with its outermost locals made global. Lines keep their numbers.
pub fn without_locals(source: &str) -> String {
    let tokens = tokens(source);
    let mut depth = 0;
    let mut edits = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        match token.text {
            "function" | "do" | "if" | "repeat" => depth += 1,
            "end" | "until" => depth -= 1,
            "local" if depth == 0 => edits.extend(assignment(&tokens[index..])),
            _ => {}
        }
    }
    let mut source = source.to_owned();
    edits.into_iter().rev().for_each(|(range, text)| source.replace_range(range, text));
    source
}
