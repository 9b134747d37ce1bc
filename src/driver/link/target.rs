//! The machines that there is a runtime for, and the tools that link for them.

use std::env;
use std::path::Path;
use std::process::Command;

use super::errors::Error;

#[derive(Clone, Copy, Debug)]
pub struct Target {
    pub architecture: &'static str,
}

const TARGETS: [Target; 2] =
    [Target { architecture: "x86_64" }, Target { architecture: "aarch64" }];

impl Target {
    pub fn named(triple: Option<&str>) -> Result<Target, Error> {
        let architecture =
            match triple.map(|triple| triple.split('-').collect::<Vec<_>>()).as_deref() {
                None => env::consts::ARCH,
                Some(&[architecture, "linux", "gnu"] | &[architecture, _, "linux", "gnu"]) => {
                    architecture
                }
                Some(_) => "",
            };
        let found = TARGETS.into_iter().find(|target| target.architecture == architecture);
        found.ok_or_else(|| Error::NoRuntime {
            triple: triple.unwrap_or(env::consts::ARCH).to_owned(),
            supported: TARGETS.map(Target::triple).join(" and "),
        })
    }

    pub fn triple(self) -> String {
        format!("{}-unknown-linux-gnu", self.architecture)
    }

    pub fn is_host(self) -> bool {
        self.architecture == env::consts::ARCH
    }

    pub fn compiler(self) -> Tool {
        Tool { target: self, variable: "CC", native: "cc", cross: "gcc" }
    }

    pub fn archiver(self) -> Tool {
        Tool { target: self, variable: "AR", native: "ar", cross: "ar" }
    }
}

/// A program of the C toolchain.
#[derive(Clone, Copy, Debug)]
pub struct Tool {
    target: Target,
    /// The environment variable that names another.
    pub variable: &'static str,
    native: &'static str,
    /// What follows the target in its name.
    cross: &'static str,
}

impl Tool {
    /// As in make, the variable may hold arguments too, unless all of it names a file.
    pub fn command(self) -> Command {
        let setting = env::var_os(self.variable).unwrap_or_default();
        if Path::new(&setting).is_absolute() && Path::new(&setting).is_file() {
            return Command::new(setting);
        }
        let setting = setting.to_string_lossy();
        let mut words = setting.split_whitespace();
        let mut command =
            Command::new(words.next().map_or_else(|| self.usual_name(), str::to_owned));
        command.args(words);
        command
    }

    fn usual_name(self) -> String {
        if self.target.is_host() {
            return self.native.to_owned();
        }
        format!("{}-linux-gnu-{}", self.target.architecture, self.cross)
    }

    /// The Debian packages that hold the tool and the C library for its target.
    pub fn packages(self) -> &'static str {
        match self.target.architecture {
            _ if self.target.is_host() => "gcc libc6-dev",
            "aarch64" => "gcc-aarch64-linux-gnu libc6-dev-arm64-cross",
            _ => "gcc-x86-64-linux-gnu libc6-dev-amd64-cross",
        }
    }
}
