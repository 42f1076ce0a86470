//! A TOML document in which every value remembers where it came from.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::text::Source;
use crate::scenario::units::without_commas;
use crate::system::Result;

/// Where a value was given.
#[derive(Clone, Debug, Default)]
pub(super) enum Origin {
    #[default]
    Default,
    /// These bytes of the scenario's text.
    Text(Range<usize>),
    /// This flag, as it was typed.
    Flag(Arc<str>),
}

#[derive(Clone, Debug)]
pub(super) enum Value {
    Text(String),
    Integer(i128),
    Float(f64),
    Bool(bool),
    List(Vec<Node>),
    Table(BTreeMap<String, Node>),
}

impl Default for Value {
    fn default() -> Self {
        Self::Table(BTreeMap::new())
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Node {
    pub value: Value,
    pub origin: Origin,
}

/// A key as the structures spell it: `Bit-Rate` is `bit_rate`.
pub(super) fn plain_key(key: &str) -> String {
    key.trim().to_lowercase().replace(['-', ' '], "_")
}

/// A fault in the text, and its place.
type Flaw = (Range<usize>, String);

impl Node {
    /// Reads a whole scenario.
    pub fn parse(source: &Source) -> Result<Self> {
        let table = DeTable::parse(&source.text).map_err(|error| {
            if error.message().contains("recurs") {
                let span = error.span().unwrap_or_else(|| longest_key(&source.text));
                return source.error_at(span, "this is nested 80 levels deep or more, and no key of a scenario is");
            }
            let span = error.span().unwrap_or_default();
            let hint = syntax_hint(source.line_at(span.start)).map(|hint| format!("; {hint}"));
            source.error_at(span, &format!("{}{}", error.message().trim_end(), hint.unwrap_or_default()))
        })?;
        let value = Self::table(table.get_ref(), None).map_err(|(span, message)| source.error_at(span, &message))?;
        Ok(Self { value, origin: Origin::Default })
    }

    /// Reads the value of a flag: TOML if it is that, or else plain text.
    pub fn from_flag(text: &str, origin: &Origin) -> Result<Self, String> {
        match DeValue::parse(text) {
            Ok(value) => Self::convert(&value, value.span(), Some(origin)).map_err(|(_, message)| message),
            Err(error) if text.starts_with(['[', '{']) => Err(format!("`{text}` is not TOML: {}", error.message())),
            Err(_) => Ok(Self { value: Value::Text(text.to_owned()), origin: origin.clone() }),
        }
    }

    /// The value of a dotted key. The entries of a list count from 1, and a lone table is its own first entry.
    pub fn find(&self, key: &str) -> Option<&Self> {
        key.split('.').try_fold(self, |node, part| match &node.value {
            Value::Table(table) => table.get(part).or((part == "1").then_some(node)),
            Value::List(list) => list.get(part.parse::<usize>().ok()?.checked_sub(1)?),
            _ => None,
        })
    }

    fn table(table: &DeTable, flag: Option<&Origin>) -> Result<Value, Flaw> {
        let mut entries = BTreeMap::new();
        for (key, value) in table {
            let span = key.span().start.min(value.span().start)..key.span().end.max(value.span().end);
            let name = plain_key(key.get_ref());
            if entries.insert(name.clone(), Self::convert(value, span, flag)?).is_some() {
                return Err((key.span(), format!("`{name}` is given twice, in two spellings; keep one")));
            }
        }
        Ok(Value::Table(entries))
    }

    fn convert(value: &Spanned<DeValue>, span: Range<usize>, flag: Option<&Origin>) -> Result<Self, Flaw> {
        let too_large = || (value.span(), "the number is too large".to_owned());
        let value = match value.get_ref() {
            DeValue::String(text) => Value::Text(text.trim().to_owned()),
            DeValue::Integer(number) => {
                Value::Integer(i128::from_str_radix(number.as_str(), number.radix()).map_err(|_| too_large())?)
            }
            DeValue::Float(number) => Value::Float(number.as_str().parse().map_err(|_| too_large())?),
            DeValue::Boolean(value) => Value::Bool(*value),
            DeValue::Datetime(time) => Value::Text(time.to_string()),
            DeValue::Array(list) => {
                Value::List(list.iter().map(|item| Self::convert(item, item.span(), flag)).collect::<Result<_, _>>()?)
            }
            DeValue::Table(table) => Self::table(table, flag)?,
        };
        Ok(Self { value, origin: flag.cloned().unwrap_or(Origin::Text(span)) })
    }
}

/// The first character of the line whose key has the most parts. The parser gives no place for one with too many.
fn longest_key(text: &str) -> Range<usize> {
    let lines = text.split_inclusive('\n').scan(0, |end, line| Some((std::mem::replace(end, *end + line.len()), line)));
    let dots = |line: &str| {
        let keys = line.split('#').next().unwrap_or_default().split([',', '=']);
        keys.map(|key| key.matches('.').count()).max()
    };
    lines.min_by_key(|(_, line)| std::cmp::Reverse(dots(line))).map_or(0..0, |(start, _)| start..start + 1)
}

/// The likely fix for a line that is not TOML.
fn syntax_hint(line: &str) -> Option<String> {
    const LONGEST_HINT: usize = 80;
    let line = line.split('#').next()?.trim();
    if line.len() > LONGEST_HINT {
        return None;
    }
    if line.contains(['“', '”', '„', '‘', '’']) {
        return Some(format!("use straight quotes: {}", line.replace(['“', '”', '„', '‘', '’'], "\"")));
    }
    if line.starts_with("```") {
        return Some("remove the lines of backticks, which are Markdown".into());
    }
    let Some((key, value)) = line.split_once('=') else {
        return line.split_once(':').map(|(key, value)| format!("write {} = {}", key.trim(), value.trim()));
    };
    let (key, value) = (key.trim(), value.trim());
    if value.is_empty() || DeValue::parse(value).is_ok() || value.starts_with(['"', '\'', '[', '{']) {
        return None;
    }
    if value.contains(',') {
        return comma_hint(key, value);
    }
    Some(if matches!(value.to_lowercase().as_str(), "true" | "false") {
        format!("write {key} = {}", value.to_lowercase())
    } else if let Ok(number) = value.parse::<f64>() {
        format!("write {key} = {number}")
    } else {
        format!("text and values with units need quotes: {key} = \"{value}\"")
    })
}

/// A comma may part a list, mark the decimals or part the thousands. Only what fits the key and the digits is offered.
fn comma_hint(key: &str, value: &str) -> Option<String> {
    let is_number = |text: &str| text.parse::<f64>().is_ok();
    let quoted = |text: &str| if is_number(text) { text.to_owned() } else { format!("\"{text}\"") };
    let mut readings: Vec<String> = without_commas(value).iter().map(|reading| quoted(reading)).collect();
    let items: Vec<&str> = value.split(',').map(str::trim).filter(|item| !item.is_empty()).collect();
    let name = plain_key(key.rsplit('.').next()?);
    // `stations` is a count in `[wire]`, and a set elsewhere.
    let is_count = name == "stations" && readings.last().is_some_and(|reading| !reading.contains('.'));
    if is_count {
        readings.retain(|reading| !reading.contains('.'));
    } else if let [item] = items[..] {
        readings = vec![quoted(item)];
    } else if ["from", "to", "stations", "addresses", "positions"].contains(&&*name) {
        readings = vec![format!("[{}]", items.iter().map(|item| quoted(item)).collect::<Vec<_>>().join(", "))];
    } else if readings.is_empty() && !value.starts_with(|first: char| first.is_ascii_digit()) {
        readings = vec![quoted(value)];
    }
    let lines: Vec<String> = readings.iter().map(|reading| format!("{key} = {reading}")).collect();
    let doubt = if lines.len() > 1 { "the comma is ambiguous: " } else { "" };
    (!lines.is_empty()).then(|| format!("{doubt}write {}", lines.join(" or ")))
}
