//! From a file, a name or text to a checked [`Scenario`], with errors that point at their cause.

mod embedded;
mod overrides;
mod quantities;
mod reader;
mod text;
mod tree;

use std::path::Path;

use super::Scenario;
use crate::system::{Error, Result};
pub(crate) use embedded::embedded_text;
use text::Source;
use tree::{Node, Origin};

/// A scenario as it was written, to which overrides can still be applied.
///
/// ```
/// use csma_cam_testbench::scenario::Draft;
///
/// let mut draft = Draft::parse("two.toml", "[wire]\nstations = 2")?;
/// draft.set("wire.delay", "2 us")?;
/// assert_eq!(draft.scenario()?.wire.delay.0, 2e-6);
/// # Ok::<(), csma_cam_testbench::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Draft {
    source: Source,
    root: Node,
    /// A warning about the file.
    pub(crate) doubt: Option<String>,
}

impl Draft {
    /// Reads TOML text. Errors call it `name`.
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        let source = Source::new(name, text)?;
        Ok(Self { root: Node::parse(&source)?, source, doubt: None })
    }

    /// Reads a file, or if there is none at that path, the embedded scenario of that name.
    pub fn open(path_or_name: impl AsRef<Path>) -> Result<Self> {
        let path = path_or_name.as_ref();
        let name = path.to_string_lossy();
        let is_bare = path.extension().is_none() && path.is_relative();
        match embedded_text(&name) {
            Ok(text) if !path.exists() || path.is_dir() => Self::parse(&name, text),
            Err(unknown) if is_bare && !path.exists() => Err(Error::input(format!("no such file, and {unknown}"))),
            _ => text::read(path).and_then(|(text, doubt)| Ok(Self { doubt, ..Self::parse(&name, &text)? })),
        }
    }

    /// Overrides one key, as `--set KEY=VALUE` does.
    ///
    /// `traffic.load` sets every source and `traffic.2.load` the second. `policy`, `stations`, `load` and `payload`
    /// stand for the keys of those flags. A value is TOML, or else plain text; an empty one restores the default.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        self.set_by_flag(&format!("--set {key}={value}"), key, value)
    }

    /// The key that [`Self::set`] takes `key` for.
    pub(crate) fn whole_key(key: &str) -> String {
        overrides::whole_key(key)
    }

    /// Applies one `KEY=VALUE`.
    pub fn assign(&mut self, assignment: &str) -> Result<()> {
        let (key, value) = assignment.split_once('=').ok_or_else(|| {
            Error::input(format!("`{assignment}` has no `=`; write KEY=VALUE, such as wire.clock_ppm=100"))
        })?;
        self.set(key, value)
    }

    /// Overrides one key. Errors blame `flag`.
    pub(crate) fn set_by_flag(&mut self, flag: &str, key: &str, value: &str) -> Result<()> {
        overrides::apply(&mut self.root, key, value, &Origin::Flag(flag.into()))
            .map_err(|message| Error::input(format!("{message}\n  in {flag}")))
    }

    /// The scenario, with every key checked and the CAM known to be buildable.
    pub fn scenario(&self) -> Result<Scenario> {
        let scenario = self.unchecked()?;
        scenario.design().map_err(|error| self.locate(error))?;
        Ok(scenario)
    }

    /// The scenario with values of the right types, which may still be out of range or contradict each other.
    pub(crate) fn unchecked(&self) -> Result<Scenario> {
        let mut root = self.root.clone();
        quantities::make_plain(&mut root, "");
        let mut scenario = reader::read(&root).map_err(|error| self.locate(error))?;
        if let Some(transceiver) = scenario.wire.transceiver.filter(|_| !self.states("cam.invert_line")) {
            scenario.cam.config.invert_line = transceiver.is_active_low();
        }
        Ok(scenario)
    }

    /// Whether the file or an override gives `key`.
    pub(crate) fn states(&self, key: &str) -> bool {
        self.root.find(key).is_some()
    }

    /// Whether an override gives `key`.
    pub(crate) fn is_overridden(&self, key: &str) -> bool {
        self.root.find(key).is_some_and(|node| matches!(node.origin, Origin::Flag(_)))
    }

    /// Adds to an error about a key the line or flag that set it. Other errors pass unchanged.
    pub fn locate(&self, error: Error) -> Error {
        let Error::Key { key, .. } = &error else { return error };
        match self.root.find(key).map(|node| &node.origin) {
            Some(Origin::Text(span)) => self.source.error_at(span.clone(), &error.to_string()),
            Some(Origin::Flag(flag)) => Error::input(format!("{error}\n  in {flag}")),
            Some(Origin::Default) | None => error,
        }
    }

    fn with(mut self, overrides: &[&str]) -> Result<Scenario> {
        overrides.iter().try_for_each(|assignment| self.assign(assignment))?;
        self.scenario()
    }
}

impl Scenario {
    /// Builds a scenario from TOML text and `KEY=VALUE` overrides (see [`Draft::set`]).
    ///
    /// ```
    /// use csma_cam_testbench::Scenario;
    ///
    /// let scenario = Scenario::from_toml("frames = 100", &["stations=3", "load=saturated"])?;
    /// assert_eq!(scenario.wire.stations, 3);
    /// # Ok::<(), csma_cam_testbench::Error>(())
    /// ```
    pub fn from_toml(text: &str, overrides: &[&str]) -> Result<Self> {
        Draft::parse("scenario", text)?.with(overrides)
    }

    /// Builds a scenario from a file or an embedded name, and `KEY=VALUE` overrides.
    pub fn load(path_or_name: impl AsRef<Path>, overrides: &[&str]) -> Result<Self> {
        Draft::open(path_or_name)?.with(overrides)
    }

    /// The names of the scenarios that are built in.
    pub fn embedded_names() -> impl Iterator<Item = &'static str> {
        embedded::names()
    }

    /// TOML text that reads back as this scenario.
    pub fn to_toml(&self) -> Result<String> {
        toml::to_string(self).map_err(|error| Error::input(format!("the scenario has no TOML form: {error}")))
    }
}
