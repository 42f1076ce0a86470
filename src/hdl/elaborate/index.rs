//! Signal names as the syntax tree spells them, which is nearly the text of the source: `lanes[i+1]$start$next`.

/// The loop variables in scope, innermost last.
pub(super) type LoopVariables = Vec<(String, u64)>;

pub(super) fn loop_value(loops: &LoopVariables, name: &str) -> Option<u64> {
    loops.iter().rev().find(|(variable, _)| variable == name).map(|&(_, value)| value)
}

/// The name as the probe spells it: `lanes$3$start`. `None` if an index is not made of numbers and loop variables.
pub(super) fn resolve(name: &str, loops: &LoopVariables) -> Option<String> {
    // A line break in the source can keep the macro from removing these prefixes.
    let name: String = name.split_whitespace().collect();
    let name = name.strip_prefix("&mut").unwrap_or(&name);
    let name = name.strip_prefix("self$").unwrap_or(name);
    let mut rest = name.strip_suffix("$next").unwrap_or(name);
    let mut resolved = String::new();
    while let Some((before, after)) = rest.split_once('[') {
        let mut parser = Parser { rest: after, loops };
        resolved += &format!("{before}${}", parser.sum()?);
        rest = parser.rest.strip_prefix(']')?;
    }
    Some(resolved + rest)
}

/// An integer or boolean literal of Rust.
pub(super) fn parse_literal(text: &str) -> Option<u64> {
    if let Ok(flag) = text.parse::<bool>() {
        return Some(flag.into());
    }
    let digits = text.split(['u', 'i']).next()?.replace('_', "");
    let radix = [("0x", 16), ("0o", 8), ("0b", 2)].into_iter().find(|(prefix, _)| digits.starts_with(prefix));
    radix.map_or_else(|| digits.parse().ok(), |(_, radix)| u64::from_str_radix(&digits[2..], radix).ok())
}

struct Parser<'a> {
    rest: &'a str,
    loops: &'a LoopVariables,
}

impl Parser<'_> {
    fn take(&mut self, symbols: &str) -> Option<char> {
        let symbol = self.rest.chars().next().filter(|&first| symbols.contains(first))?;
        self.rest = &self.rest[1..];
        Some(symbol)
    }

    fn sum(&mut self) -> Option<u64> {
        let mut value = self.product()?;
        while let Some(sign) = self.take("+-") {
            let term = self.product()?;
            value = if sign == '+' { value.checked_add(term) } else { value.checked_sub(term) }?;
        }
        Some(value)
    }

    fn product(&mut self) -> Option<u64> {
        let mut value = self.atom()?;
        while let Some(sign) = self.take("*/%") {
            let factor = self.atom()?;
            value = match sign {
                '*' => value.checked_mul(factor),
                '/' => value.checked_div(factor),
                _ => value.checked_rem(factor),
            }?;
        }
        Some(value)
    }

    fn atom(&mut self) -> Option<u64> {
        if self.take("(").is_some() {
            let value = self.sum()?;
            return self.take(")").map(|_| value);
        }
        let length = self.rest.find(|letter: char| !letter.is_alphanumeric() && letter != '_')?;
        let (word, rest) = self.rest.split_at(length);
        self.rest = rest;
        loop_value(self.loops, word).or_else(|| parse_literal(word))
    }
}
