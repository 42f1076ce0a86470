//! Programs from outside: finding them, running them, and saying what to install.

use std::ffi::{OsStr, OsString};
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use crate::system::cleanup::Process;
use crate::system::{Error, Result};

/// How many of a failed tool's last lines its error repeats.
const LINES_SHOWN: usize = 20;

/// A program that is looked for on `PATH`, unless an environment variable names it.
#[derive(Clone, Copy, Debug)]
pub struct Tool {
    program: &'static str,
    variable: &'static str,
    /// The package of Debian and Ubuntu that has it.
    package: &'static str,
}

impl Tool {
    /// The C compiler.
    pub const CC: Self = Self::new("cc", "CSMA_CC", "gcc");
    /// The C++ compiler.
    pub const CXX: Self = Self::new("c++", "CSMA_CXX", "g++");
    /// Verilator.
    pub const VERILATOR: Self = Self::new("verilator", "CSMA_VERILATOR", "verilator");
    /// Yosys.
    pub const YOSYS: Self = Self::new("yosys", "CSMA_YOSYS", "yosys");
    /// The ABC that comes with Yosys.
    pub const ABC: Self = Self::new("yosys-abc", "CSMA_ABC", "yosys");
    /// The compiler of Icarus Verilog.
    pub const IVERILOG: Self = Self::new("iverilog", "CSMA_IVERILOG", "iverilog");
    /// The simulator of Icarus Verilog.
    pub const VVP: Self = Self::new("vvp", "CSMA_VVP", "iverilog");
    /// Placement and routing for the iCE40.
    pub const NEXTPNR_ICE40: Self = Self::new("nextpnr-ice40", "CSMA_NEXTPNR_ICE40", "nextpnr-ice40");
    /// The iCE40's bitstream packer.
    pub const ICEPACK: Self = Self::new("icepack", "CSMA_ICEPACK", "fpga-icestorm");

    /// `program`, or what the environment `variable` names. Debian's `package` has it.
    pub const fn new(program: &'static str, variable: &'static str, package: &'static str) -> Self {
        Self { program, variable, package }
    }

    /// Where it is. The error says what to install.
    pub fn find(self) -> Result<PathBuf> {
        let Self { program, variable, package } = self;
        let chosen = env::var_os(variable).filter(|name| !name.is_empty());
        locate(chosen.as_deref().unwrap_or(program.as_ref())).ok_or_else(|| {
            Error::tool(match chosen {
                Some(name) => format!(
                    "{variable} is {name:?}, which is no program; set it to the path of `{program}` (Debian and \
                     Ubuntu: `apt install {package}`), or unset it"
                ),
                None => format!(
                    "`{program}` was not found on PATH; install it (Debian and Ubuntu: `apt install {package}`), or \
                     set {variable} to its path"
                ),
            })
        })
    }

    /// A command that starts it with nothing on standard input, for callers that judge its exit status themselves.
    pub fn command(self) -> Result<Command> {
        let mut command = Command::new(self.find()?);
        command.stdin(Stdio::null());
        Ok(command)
    }

    /// Runs it in `folder`. Returns its standard output followed by its standard error, or fails with their end.
    pub fn run(self, folder: &Path, arguments: impl IntoIterator<Item = impl Into<OsString>>) -> Result<String> {
        let program = self.program;
        let output = Process::output(self.command()?.current_dir(folder).args(arguments.into_iter().map(Into::into)));
        let output = output.map_err(|cause| Error::tool(format!("cannot start `{program}`: {cause}")))?;
        let text = format!("{}{}", String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
        self.judge(output.status, text)
    }

    /// The same, but it is ended after `limit`, and the result is then `None`.
    pub(crate) fn run_within(self, limit: Duration, folder: &Path, arguments: &[&str]) -> Result<Option<String>> {
        let failed = |cause| Error::tool(format!("cannot run `{}`: {cause}", self.program));
        // A pipe would fill up while nobody reads it.
        let mut log = tempfile::tempfile().map_err(failed)?;
        let mut command = self.command()?;
        command.stdout(log.try_clone().map_err(failed)?).stderr(log.try_clone().map_err(failed)?);
        let (_listed, mut child) = Process::spawn(command.current_dir(folder).args(arguments)).map_err(failed)?;
        let start = Instant::now();
        while start.elapsed() < limit {
            if let Some(status) = child.try_wait().map_err(failed)? {
                let mut text = Vec::new();
                log.rewind().and_then(|()| log.read_to_end(&mut text)).map_err(failed)?;
                return self.judge(status, String::from_utf8_lossy(&text).into()).map(Some);
            }
            thread::sleep(Duration::from_millis(20));
        }
        child.kill().and_then(|()| child.wait()).map_err(failed)?;
        Ok(None)
    }

    fn judge(self, status: ExitStatus, text: String) -> Result<String> {
        if status.success() {
            return Ok(text);
        }
        let lines: Vec<&str> = text.lines().collect();
        let end = lines[lines.len().saturating_sub(LINES_SHOWN)..].join("\n");
        Err(Error::tool(format!("`{}` failed ({status}):\n{end}", self.program)))
    }

    /// What it prints for `--version`, for cache keys.
    pub fn version(self) -> Result<String> {
        self.run(Path::new("/"), ["--version"])
    }
}

/// The absolute path of a program, so that it can be started in another folder.
fn locate(name: &OsStr) -> Option<PathBuf> {
    let found = if Path::new(name).components().count() > 1 {
        Some(PathBuf::from(name)).filter(|path| is_program(path))
    } else {
        let file = [name, env::consts::EXE_SUFFIX.as_ref()].join(OsStr::new(""));
        env::split_paths(&env::var_os("PATH")?).map(|folder| folder.join(&file)).find(|path| is_program(path))
    };
    std::path::absolute(found?).ok()
}

fn is_program(path: &Path) -> bool {
    let Ok(metadata) = path.metadata() else { return false };
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::mode(&metadata) & 0o111 == 0 {
        return false;
    }
    metadata.is_file()
}
