//! The points of a sweep.

use std::collections::HashSet;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::scenario::{Draft, Scenario, limits};
use crate::system::{Error, Result, output};

/// The version of `sweep.json`.
pub(super) const SCHEMA: u32 = 1;
/// The runs of each point if the scenario does not say: enough for a confidence interval.
const DEFAULT_RUNS: &str = "4";

/// One `--vary KEY=A,B,C`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Varied {
    pub key: String,
    pub values: Vec<String>,
}

impl FromStr for Varied {
    type Err = String;

    /// A comma within brackets, braces or quotes belongs to its value.
    fn from_str(text: &str) -> Result<Self, String> {
        let (key, list) = text.split_once('=').ok_or("write KEY=A,B,C, such as stations=2,16,50")?;
        let (mut depth, mut quote) = (0_usize, None);
        let separates = |character| {
            match (character, quote) {
                ('"' | '\'', None) => quote = Some(character),
                (_, Some(open)) => quote = (character != open).then_some(open),
                ('[' | '{', None) => depth += 1,
                (']' | '}', None) => depth = depth.saturating_sub(1),
                _ => return character == ',' && depth == 0,
            }
            false
        };
        let values: Vec<String> = list.split(separates).map(|value| value.trim().to_owned()).collect();
        let mut seen = HashSet::new();
        match values.iter().find(|value| value.is_empty() || !seen.insert(*value)) {
            Some(value) if value.is_empty() => Err("a value is empty; write KEY=A,B,C".into()),
            Some(value) => Err(format!("`{value}` is listed twice; --runs repeats a point")),
            None => Ok(Self { key: key.trim().into(), values }),
        }
    }
}

/// Every combination of the varied values. The last key changes fastest.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Grid {
    pub schema: u32,
    pub varied: Vec<Varied>,
    /// The first point, without the defaults that its policy and wire fill in.
    pub base: Scenario,
    pub points: Vec<GridPoint>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct GridPoint {
    /// One for each varied key.
    pub values: Vec<String>,
    /// As resolved.
    pub scenario: Scenario,
}

impl Grid {
    /// Checks every point, and warns of timing that cannot work.
    pub fn new(mut draft: Draft, varied: Vec<Varied>) -> Result<Self> {
        let count = varied.iter().try_fold(1_usize, |count, key| count.checked_mul(key.values.len()));
        let count = count.filter(|&count| count <= limits::SWEEP_POINTS).ok_or_else(|| {
            Error::input(format!("--vary makes more than {} points; vary fewer values at once", limits::SWEEP_POINTS))
        })?;
        let mut keys = HashSet::new();
        if let Some(twice) = varied.iter().find(|varied| !keys.insert(Draft::whole_key(&varied.key))) {
            return Err(Error::input(format!("--vary has the key `{}` twice; list its values once", twice.key)));
        }
        if !draft.states("runs") {
            draft.set("runs", DEFAULT_RUNS)?;
        }
        let mut grid = Self { schema: SCHEMA, varied, base: Scenario::default(), points: Vec::new() };
        let mut hazards = Vec::new();
        for index in 0..count {
            let values = grid.values_at(index);
            let mut draft = draft.clone();
            for (Varied { key, .. }, value) in grid.varied.iter().zip(&values) {
                draft.set_by_flag(&format!("--vary {key}={value}"), key, value)?;
            }
            let at_point = |error| Error::input(format!("{error}\n  at the point {}", grid.describe(&values)));
            let scenario = draft.scenario().map_err(at_point)?;
            let design = scenario.design()?;
            scenario.check_payloads(&design).map_err(|error| at_point(draft.locate(error)))?;
            hazards
                .extend(scenario.hazards(&design).iter().map(|hazard| format!("{}: {hazard}", grid.describe(&values))));
            grid.points.push(GridPoint { values, scenario: scenario.resolved(&design) });
            if index == 0 {
                grid.base = scenario;
            }
        }
        hazards.iter().take(5).for_each(output::warn);
        Ok(grid)
    }

    fn values_at(&self, mut index: usize) -> Vec<String> {
        let mut values = Vec::new();
        for varied in self.varied.iter().rev() {
            values.insert(0, varied.values[index % varied.values.len()].clone());
            index /= varied.values.len();
        }
        values
    }

    /// `policy=dp stations=20`
    pub fn describe(&self, values: &[String]) -> String {
        let settings = self.varied.iter().zip(values).map(|(varied, value)| format!("{}={value}", varied.key));
        settings.collect::<Vec<_>>().join(" ")
    }
}
