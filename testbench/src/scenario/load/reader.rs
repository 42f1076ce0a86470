//! Turns the tree of a scenario into its types.
//!
//! Unlike a plain TOML reader it takes `1` for `1.0`, `1e3` for `1000` and any spelling of a choice, and its errors
//! carry the key and the nearest valid value.

use std::collections::btree_map;
use std::fmt::Display;

use serde::de::{self, DeserializeSeed, IntoDeserializer, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, forward_to_deserialize_any};

use super::tree::{Node, Value};
use crate::scenario::units::without_commas;
use crate::scenario::{Scenario, spelling};
use crate::system::Error;

/// Where a misplaced key may belong, most likely first.
const TABLES: [&str; 11] =
    ["", "wire", "cam", "traffic", "fault", "expect", "cam.dp", "cam.csma", "cam.cf", "cam.slotted", "cam.ethernet"];

pub(super) fn read(root: &Node) -> crate::system::Result<Scenario> {
    Scenario::deserialize(root).map_err(|refusal| {
        let key = refusal.path.iter().rev().map(String::as_str).collect::<Vec<_>>().join(".");
        match refusal.known_keys {
            Some(known) => Error::key(&key, unknown_key(&key, known)),
            None => Error::key(key, refusal.message),
        }
    })
}

/// Says what was meant by a key that its table does not have.
fn unknown_key(key: &str, known: &[&str]) -> String {
    let (table, name) = key.rsplit_once('.').unwrap_or(("", key));
    let known = [if table == "cam" { &["bit_rate"][..] } else { &[] }, known].concat();
    match TABLES.iter().find(|table| has_key(table, name)) {
        Some(&"") => "unknown key in this table; it belongs at the top, before any table".to_owned(),
        Some(home) => format!("unknown key here; did you mean `{home}.{name}`?"),
        None => spelling::unknown("key", name, &known),
    }
}

/// Whether `table` takes the key `name`, found by trying it.
fn has_key(table: &str, name: &str) -> bool {
    let wrap = |inner, key: &str| Node { value: Value::Table([(key.to_owned(), inner)].into()), ..Node::default() };
    let trial = table.rsplit_terminator('.').fold(wrap(Node::default(), name), wrap);
    Scenario::deserialize(&trial).err().is_none_or(|refusal| refusal.known_keys.is_none())
}

/// Why a value was refused, on its way up to the root.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub(super) struct Refusal {
    message: String,
    /// The parts of the key, innermost first.
    path: Vec<String>,
    /// For an unknown key, those that its table has.
    known_keys: Option<&'static [&'static str]>,
}

impl Refusal {
    fn inside(mut self, part: impl Display) -> Self {
        self.path.push(part.to_string());
        self
    }
}

impl de::Error for Refusal {
    fn custom<T: Display>(message: T) -> Self {
        Self { message: message.to_string(), path: Vec::new(), known_keys: None }
    }

    fn unknown_field(name: &str, known: &'static [&'static str]) -> Self {
        Self { known_keys: Some(known), ..Self::custom("unknown key") }.inside(name)
    }

    fn unknown_variant(name: &str, known: &'static [&'static str]) -> Self {
        Self::custom(spelling::unknown("value", name, known))
    }

    fn missing_field(name: &'static str) -> Self {
        Self::custom(format!("the key `{name}` is missing"))
    }
}

impl Node {
    fn refuse<T>(&self, expected: &str) -> Result<T, Refusal> {
        let found = match &self.value {
            Value::Text(text) => format!("\"{text}\""),
            Value::Integer(number) => number.to_string(),
            Value::Float(number) => number.to_string(),
            Value::Bool(value) => value.to_string(),
            Value::List(_) => "a list".to_owned(),
            Value::Table(_) => "a table".to_owned(),
        };
        Err(de::Error::custom(format!("expected {expected}, found {found}")))
    }

    fn number(&self) -> Result<f64, Refusal> {
        if let Value::Text(text) = &self.value
            && let readings @ [_, ..] = &without_commas(text)[..]
        {
            return Err(de::Error::custom(format!("a number has no comma; write {}", readings.join(" or "))));
        }
        match &self.value {
            Value::Integer(number) => Some(*number as f64),
            Value::Float(number) => Some(*number),
            Value::Text(text) => text.parse().ok(),
            _ => None,
        }
        .filter(|number| number.is_finite())
        .map_or_else(|| self.refuse("a number"), Ok)
    }

    fn whole_number(&self, least: i128, most: i128) -> Result<i128, Refusal> {
        let (nearest, is_whole) = match &self.value {
            Value::Integer(number) => (*number, true),
            Value::Text(text) if let Ok(number) = text.parse() => (number, true),
            _ => self.number().map(|number| (number.round() as i128, number.fract() == 0.0))?,
        };
        if is_whole && (least..=most).contains(&nearest) {
            return Ok(nearest);
        }
        self.refuse(&format!("a whole number such as {}", nearest.clamp(least, most)))
    }
}

macro_rules! whole_numbers {
    ($($method:ident $visit:ident $type:ty,)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refusal> {
            visitor.$visit(self.whole_number(<$type>::MIN.into(), <$type>::MAX.into())? as $type)
        }
    )*};
}

impl<'de> Deserializer<'de> for &'de Node {
    type Error = Refusal;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refusal> {
        match &self.value {
            Value::Text(text) => visitor.visit_borrowed_str(text),
            Value::Integer(number) => match i64::try_from(*number) {
                Ok(number) => visitor.visit_i64(number),
                Err(_) => visitor.visit_f64(*number as f64),
            },
            Value::Float(number) => visitor.visit_f64(*number),
            Value::Bool(value) => visitor.visit_bool(*value),
            Value::List(list) => visitor.visit_seq(Items { list, taken: 0 }),
            Value::Table(table) => visitor.visit_map(Entries { rest: table.iter(), current: None }),
        }
    }

    whole_numbers! {
        deserialize_u8 visit_u8 u8,
        deserialize_u16 visit_u16 u16,
        deserialize_u32 visit_u32 u32,
        deserialize_u64 visit_u64 u64,
        deserialize_i32 visit_i32 i32,
        deserialize_i64 visit_i64 i64,
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refusal> {
        visitor.visit_f64(self.number()?)
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refusal> {
        match &self.value {
            Value::Bool(value) => visitor.visit_bool(*value),
            Value::Integer(number @ (0 | 1)) => visitor.visit_bool(*number == 1),
            Value::Text(text) if spelling::same(text, &["true", "yes", "on"]).is_some() => visitor.visit_bool(true),
            Value::Text(text) if spelling::same(text, &["false", "no", "off"]).is_some() => visitor.visit_bool(false),
            _ => self.refuse("true or false"),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refusal> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value, Refusal> {
        visitor.visit_newtype_struct(self)
    }

    /// A lone value is a list of one, so `[traffic]` does for `[[traffic]]`.
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Refusal> {
        match &self.value {
            Value::List(list) => visitor.visit_seq(Items { list, taken: 0 }),
            _ => visitor.visit_seq(Items { list: std::slice::from_ref(self), taken: 0 }),
        }
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value, Refusal> {
        match &self.value {
            Value::List(list) if list.len() == length => self.deserialize_any(visitor),
            _ => self.refuse(&format!("a list of exactly {length} values")),
        }
    }

    fn deserialize_struct<V: Visitor<'de>>(self, _: &str, keys: &[&str], visitor: V) -> Result<V::Value, Refusal> {
        match &self.value {
            Value::Table(_) => self.deserialize_any(visitor),
            _ => self.refuse(&format!("one table with keys such as `{}`", keys.first().unwrap_or(&""))),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, choices: &[&str], visitor: V) -> Result<V::Value, Refusal> {
        match &self.value {
            Value::Text(text) => visitor.visit_enum(spelling::same(text, choices).unwrap_or(text).into_deserializer()),
            _ => self.refuse(&format!("one of {}", choices.join(", "))),
        }
    }

    forward_to_deserialize_any! {
        i8 i16 f32 char str string bytes byte_buf unit unit_struct tuple_struct map identifier ignored_any
    }
}

struct Items<'de> {
    list: &'de [Node],
    taken: usize,
}

impl<'de> SeqAccess<'de> for Items<'de> {
    type Error = Refusal;

    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>, Refusal> {
        let Some(item) = self.list.get(self.taken) else { return Ok(None) };
        self.taken += 1;
        seed.deserialize(item).map(Some).map_err(|refusal| refusal.inside(self.taken))
    }
}

struct Entries<'de> {
    rest: btree_map::Iter<'de, String, Node>,
    current: Option<(&'de String, &'de Node)>,
}

impl<'de> MapAccess<'de> for Entries<'de> {
    type Error = Refusal;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>, Refusal> {
        self.current = self.rest.next();
        self.current.map(|(key, _)| seed.deserialize(key.as_str().into_deserializer())).transpose()
    }

    fn next_value_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value, Refusal> {
        let (key, value) = self.current.ok_or_else(|| de::Error::custom("a value was read before its key"))?;
        seed.deserialize(value).map_err(|refusal| refusal.inside(key))
    }
}
