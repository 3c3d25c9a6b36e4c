//! Results go to standard output, and messages to standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, StdoutLock, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use serde::Serialize;
use serde_json::json;

use crate::cli::progress;

/// As much as a pipe takes at once.
const BUFFER: usize = 1 << 16;
/// The exit statuses beside 0.
pub const WRONG_INPUT: u8 = 2;
pub const LIMIT_REACHED: u8 = 3;

/// Why a command did not finish.
pub enum Failure {
    Refused(pathcut::Error),
    Output(io::Error),
}

pub type Outcome<T = ()> = Result<T, Failure>;

impl From<pathcut::Error> for Failure {
    fn from(error: pathcut::Error) -> Self {
        Self::Refused(error)
    }
}

impl From<io::Error> for Failure {
    fn from(cause: io::Error) -> Self {
        Self::Output(cause)
    }
}

#[derive(clap::Args)]
pub struct Output {
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
}

impl Output {
    /// Prints a result as JSON or as text, which ends its own last line.
    pub fn show(&self, result: &(impl Serialize + Display)) -> Outcome {
        if self.json {
            print_json(result)
        } else {
            print(result)
        }
    }

    /// Saves a text or, without a file, prints it.
    pub fn deliver(&self, text: &str, file: Option<&Path>) -> Outcome {
        let Some(file) = file.filter(|file| file.as_os_str() != "-") else {
            return if self.json {
                print_json(&json!({ "text": text }))
            } else {
                print(text)
            };
        };
        pathcut::save(file, text)?;
        if self.json {
            print_json(&json!({ "output": file.to_string_lossy(), "bytes": text.len() }))?;
        }
        Ok(())
    }
}

// The forms of a result that is a table.
#[derive(clap::Args)]
pub struct Tabular {
    /// Print CSV
    #[arg(long, conflicts_with = "json")]
    pub csv: bool,
    #[command(flatten)]
    pub output: Output,
}

impl Tabular {
    pub fn show<T: Serialize + Display>(&self, result: &T, to_csv: fn(&T) -> String) -> Outcome {
        if self.csv {
            print(to_csv(result))
        } else {
            self.output.show(result)
        }
    }
}

/// Whether the result is on its way out.
pub static IS_PRINTING: AtomicBool = AtomicBool::new(false);

/// A writer whose first byte calls off the time limit, since a pager may then take as long as it
/// likes.
pub struct Unhurried<W>(pub W);

impl<W: Write> Write for Unhurried<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        IS_PRINTING.store(true, Relaxed);
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

pub fn stdout() -> BufWriter<Unhurried<StdoutLock<'static>>> {
    progress::clear();
    BufWriter::with_capacity(BUFFER, Unhurried(io::stdout().lock()))
}

pub fn print(text: impl Display) -> Outcome {
    let mut out = stdout();
    write!(out, "{text}")?;
    Ok(out.flush()?)
}

pub fn print_json(value: &impl Serialize) -> Outcome {
    let mut out = stdout();
    serde_json::to_writer(&mut out, value).map_err(io::Error::from)?;
    writeln!(out)?;
    Ok(out.flush()?)
}

/// Writes a line to standard error. If that is closed, there is nobody left to tell.
pub fn tell(message: impl Display) {
    progress::clear();
    let _ = writeln!(io::stderr(), "{message}");
}

/// Tells of something that the user should look at.
pub fn warn(message: impl Display) {
    tell(format_args!(
        "warning: {}",
        pathcut::plain(&message.to_string())
    ));
}

/// Tells how something was understood.
pub fn note(message: impl Display) {
    tell(format_args!(
        "note: {}",
        pathcut::plain(&message.to_string())
    ));
}

/// Refuses an output that would replace one of the inputs.
pub fn protect(inputs: &[impl AsRef<Path>], output: Option<&Path>) -> pathcut::Result<()> {
    let Some((output, target)) =
        output.and_then(|output| Some((output, output.canonicalize().ok()?)))
    else {
        return Ok(());
    };
    let place = |input: &Path| {
        if input == Path::new("-") {
            Path::new("/dev/stdin")
        } else {
            input
        }
        .canonicalize()
    };
    if target.is_file()
        && inputs
            .iter()
            .any(|input| place(input.as_ref()).is_ok_and(|input| input == target))
    {
        let error = pathcut::Error::input(format!(
            "`{}` is an input, and would be replaced",
            output.display()
        ));
        return Err(error.help("give the output another name"));
    }
    Ok(())
}
