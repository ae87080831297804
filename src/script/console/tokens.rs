//! Splits Lua source into tokens. The source may be unfinished.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// Keywords too.
    Name,
    Number,
    Text,
    /// A string that the source ends in.
    OpenText,
    Symbol,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }
}

pub fn is_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// The length of the `[[...]]` or `[==[...]==]` that `rest` starts with, if it does.
fn long_bracket(rest: &str) -> Option<usize> {
    let inner = rest.strip_prefix('[')?;
    let level = inner.find(|c| c != '=').filter(|&level| inner[level..].starts_with('['))?;
    let close = format!("]{}]", &inner[..level]);
    Some(rest.find(&close).map_or(rest.len(), |at| at + close.len()))
}

fn quoted(rest: &str, quote: char) -> (TokenKind, usize) {
    let mut characters = rest.char_indices().skip(1);
    while let Some((at, c)) = characters.next() {
        if c == quote {
            return (TokenKind::Text, at + 1);
        } else if c == '\\' {
            characters.next();
        }
    }
    (TokenKind::OpenText, rest.len())
}

/// All but white space and comments.
pub fn tokens(source: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut rest = source.trim_start();
    while let Some(first) = rest.chars().next() {
        if let Some(comment) = rest.strip_prefix("--") {
            let length = long_bracket(comment).or(comment.find('\n')).unwrap_or(comment.len());
            rest = comment[length..].trim_start();
            continue;
        }
        let run = |within: fn(char) -> bool| rest.find(|c| !within(c)).unwrap_or(rest.len());
        let (kind, length) = match (first, long_bracket(rest)) {
            (_, Some(length)) => (TokenKind::Text, length),
            ('"' | '\'', _) => quoted(rest, first),
            ('0'..='9', _) => (TokenKind::Number, run(|c| is_word(c) || c == '.')),
            ('.', _) => (TokenKind::Symbol, run(|c| c == '.')),
            _ if is_word(first) => (TokenKind::Name, run(is_word)),
            _ => (TokenKind::Symbol, first.len_utf8()),
        };
        tokens.push(Token { kind, text: &rest[..length], start: source.len() - rest.len() });
        rest = rest[length..].trim_start();
    }
    tokens
}
