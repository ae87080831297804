//! Reads expressions: numbers, dotted names, `+ - * / ^`, brackets and functions.

use super::expr::{Binary, Expr, Unary};
use crate::feature::violation::suggest;

/// Brackets may nest this deeply, well within the stack.
const DEEPEST: usize = 200;

/// Parses `text`. Its variables are unbound; the error says what was expected, and where.
pub fn parse(text: &str) -> Result<Expr, String> {
    let mut parser = Parser { text, rest: text.trim_start(), depth: 0 };
    let expr = parser.sum()?;
    if parser.rest.is_empty() { Ok(expr) } else { Err(parser.expected("an operator")) }
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn expected(&self, what: &str) -> String {
        let column = self.text[..self.text.len() - self.rest.len()].chars().count() + 1;
        match self.rest.chars().next() {
            Some(found) => format!("expected {what} at column {column}, found '{found}'"),
            None => format!("expected {what} at the end"),
        }
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest.trim_start();
        taken
    }

    fn eat(&mut self, sign: char) -> bool {
        self.rest.starts_with(sign) && !self.take(1).is_empty()
    }

    fn require(&mut self, sign: char) -> Result<(), String> {
        if self.eat(sign) { Ok(()) } else { Err(self.expected(&format!("'{sign}'"))) }
    }

    fn chain(
        &mut self,
        signs: [(char, Binary); 2],
        operand: fn(&mut Self) -> Result<Expr, String>,
    ) -> Result<Expr, String> {
        let mut left = operand(self)?;
        while let Some((_, op)) = signs.into_iter().find(|(sign, _)| self.eat(*sign)) {
            left = left.binary(op, &operand(self)?);
            if left.size() > Expr::LARGEST {
                return Err(format!("it has more than {} operations", Expr::LARGEST));
            }
        }
        Ok(left)
    }

    fn sum(&mut self) -> Result<Expr, String> {
        self.chain([('+', Binary::Add), ('-', Binary::Sub)], Self::product)
    }

    fn product(&mut self) -> Result<Expr, String> {
        self.chain([('*', Binary::Mul), ('/', Binary::Div)], Self::signed)
    }

    fn signed(&mut self) -> Result<Expr, String> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err(format!("it is nested more than {DEEPEST} deep"));
        }
        let expr = if self.eat('-') {
            -&self.signed()?
        } else {
            let base = self.atom()?;
            if self.eat('^') { base.binary(Binary::Pow, &self.signed()?) } else { base }
        };
        self.depth -= 1;
        Ok(expr)
    }

    fn atom(&mut self) -> Result<Expr, String> {
        if self.eat('(') {
            let inner = self.sum()?;
            return self.require(')').map(|()| inner);
        }
        match self.rest.chars().next() {
            Some('0'..='9' | '.') => self.number(),
            Some('a'..='z' | 'A'..='Z' | '_') => self.name(),
            _ => Err(self.expected("a number or a name")),
        }
    }

    fn number(&mut self) -> Result<Expr, String> {
        let mut previous = ' ';
        let length = self.rest.find(|c: char| {
            let exponent = matches!((previous, c), ('e' | 'E', '+' | '-') | (_, 'e' | 'E'));
            previous = c;
            !(c.is_ascii_digit() || c == '.' || exponent)
        });
        let length = length.unwrap_or(self.rest.len());
        let value: f64 = self.rest[..length].parse().map_err(|_| self.expected("a number"))?;
        self.take(length);
        Ok(value.into())
    }

    fn name(&mut self) -> Result<Expr, String> {
        let length = self.rest.find(|c: char| !(c.is_ascii_alphanumeric() || c == '_' || c == '.'));
        let name = self.take(length.unwrap_or(self.rest.len()));
        if !self.eat('(') {
            let pi = || std::f64::consts::PI.into();
            return Ok(if name == "pi" { pi() } else { Expr::variable(name, usize::MAX) });
        }
        let call = if let Some((_, op)) = Unary::NAMED.iter().find(|named| named.0 == name) {
            self.sum()?.unary(*op)
        } else if let Some((_, op)) = Binary::NAMED.iter().find(|named| named.0 == name) {
            let first = self.sum()?;
            self.require(',')?;
            first.binary(*op, &self.sum()?)
        } else {
            let known = Unary::NAMED.iter().map(|f| f.0).chain(Binary::NAMED.iter().map(|f| f.0));
            return Err(format!("there is no function '{name}'; {}", suggest(name, known)));
        };
        self.require(')').map(|()| call)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn value(text: &str) -> Option<f64> {
        parse(text).ok()?.constant()
    }

    #[test]
    fn precedence_follows_arithmetic() {
        assert_eq!(value("2 + 3 * 4"), Some(14.0));
        assert_eq!(value("-2 ^ 2"), Some(-4.0));
        assert_eq!(value("2 ^ 3 ^ 2"), Some(512.0));
        assert_eq!(value("8 / 4 / 2 - 1 - 1"), Some(-1.0));
        assert_eq!(value("max(1.5e1, 2) * cos(180)"), Some(-15.0));
    }

    #[test]
    fn errors_give_the_place() {
        assert_eq!(
            parse("a + * 2").unwrap_err(),
            "expected a number or a name at column 5, found '*'"
        );
        assert!(parse("sqr(2)").unwrap_err().contains("did you mean 'sqrt'"));
        assert!(parse(&"(".repeat(10_000)).unwrap_err().contains("nested"));
        assert!(parse(&"a+".repeat(100_000)).unwrap_err().contains("operations"));
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 4000, rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn whatever_parses_prints_as_itself(text in r"(a|b\.c|2|\.5|é|[-+*/^(), ]|sin\(|min\(){1,12}") {
            if let Ok(expr) = parse(&text) {
                let printed = expr.to_string();
                prop_assume!(!printed.contains("inf") && !printed.contains("NaN"));
                prop_assert_eq!(parse(&printed), Ok(expr));
            }
        }
    }
}
