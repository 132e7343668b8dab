//! Why a command stopped, and the exit code that says so.

use std::io;

use wavetop_core::Error;

use crate::terminal;

pub type Result<T = (), E = Failure> = std::result::Result<T, E>;

#[derive(Debug)]
pub enum Failure {
    /// Bad data or I/O: exit code 1.
    Data(String),
    /// Bad usage: exit code 2.
    Usage(String),
    /// Clap's own message, which may also be the help or the version.
    Arguments(clap::Error),
    /// Whoever read the output has seen enough, which is no error.
    ClosedPipe,
}

impl Failure {
    /// Says where the failure happened.
    pub fn within(self, place: &str) -> Self {
        match self {
            Self::Data(message) => Self::Data(format!("{place}: {message}")),
            Self::Usage(message) => Self::Usage(format!("{place}: {message}")),
            other => other,
        }
    }

    /// Tells the user, and gives the exit code.
    pub fn report(self) -> u8 {
        match self {
            Self::Data(message) => {
                terminal::error(&message);
                1
            }
            Self::Usage(message) => {
                terminal::error(&message);
                2
            }
            Self::Arguments(error) => {
                let _ = error.print();
                if error.use_stderr() { 2 } else { 0 }
            }
            Self::ClosedPipe => 0,
        }
    }
}

/// The core's messages name its settings, which the user knows by their flags.
const SETTING_FLAGS: [(&str, &str); 2] =
    [("`layout`", "--layout"), ("`max_phrase`", "--max-phrase")];

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Option(message) | Error::Unsupported(message) => Self::Usage(
                SETTING_FLAGS
                    .iter()
                    .fold(message, |message, (setting, flag)| {
                        message.replace(setting, flag)
                    }),
            ),
            Error::Query(_) | Error::Syntax { .. } | Error::Formula { .. } => {
                Self::Usage(error.to_string())
            }
            _ => Self::Data(error.to_string()),
        }
    }
}

impl From<wavetop_builder::Error> for Failure {
    fn from(error: wavetop_builder::Error) -> Self {
        match error {
            wavetop_builder::Error::Core(error) => error.into(),
            wavetop_builder::Error::Usage(message) => Self::Usage(message),
            error => Self::Data(error.to_string()),
        }
    }
}

/// For writes to standard output. Errors about a file must name it instead.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        const PIPE_NOT_CONNECTED: i32 = 233;
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ if cfg!(windows) && error.raw_os_error() == Some(PIPE_NOT_CONNECTED) => {
                Self::ClosedPipe
            }
            _ => Self::Data(format!("cannot write the output: {error}")),
        }
    }
}
