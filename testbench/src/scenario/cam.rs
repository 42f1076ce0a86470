//! The `[cam]` table: the hardware's options and the bit rate.

use std::fmt;

use csma_cam::Config;
use serde::de::value::MapAccessDeserializer;
use serde::de::{DeserializeSeed, IntoDeserializer, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use super::BitRate;

/// The hardware of every station.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Cam {
    /// The line's bit rate. The hardware counts only clocks, so this sets the scale of time and nothing else.
    pub bit_rate: BitRate,
    /// Every other key of the table.
    #[serde(flatten)]
    pub config: Config,
}

impl Default for Cam {
    fn default() -> Self {
        Self { bit_rate: BitRate(10e6), config: Config::default() }
    }
}

// `#[serde(flatten)]` would let unknown keys pass and lose the place of an error.
impl<'de> Deserialize<'de> for Cam {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(CamVisitor)
    }
}

struct CamVisitor;

impl<'de> Visitor<'de> for CamVisitor {
    type Value = Cam;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a table such as [cam]")
    }

    fn visit_map<A: MapAccess<'de>>(self, table: A) -> Result<Cam, A::Error> {
        let mut bit_rate = Cam::default().bit_rate;
        let config = Config::deserialize(MapAccessDeserializer::new(TakeBitRate { table, bit_rate: &mut bit_rate }))?;
        Ok(Cam { bit_rate, config })
    }
}

/// A table from which `bit_rate` is taken as it passes.
struct TakeBitRate<'a, A> {
    table: A,
    bit_rate: &'a mut BitRate,
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for TakeBitRate<'_, A> {
    type Error = A::Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>, A::Error> {
        while let Some(key) = self.table.next_key::<String>()? {
            if key != "bit_rate" {
                return seed.deserialize(key.into_deserializer()).map(Some);
            }
            *self.bit_rate = self.table.next_value()?;
        }
        Ok(None)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, A::Error> {
        self.table.next_value_seed(seed)
    }
}
