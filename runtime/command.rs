//! Running another program for the library's module `process`. The library describes it to a handle
//! from `command_new`, which each other function here needs.

use alloc::ffi::CString;
use alloc::vec::Vec;
use core::ffi::CStr;

use crate::handle::Handle;
use crate::io::{buffers, names, output, read_some};
use crate::system::child::{self, Child, Launch};
use crate::system::paths::{self, Access};
use crate::system::{Errno, File, Result, clock, program};
use crate::text::{Str, Unchecked};

/// The longest pause between two looks at a program that has a time limit and no pipe left.
const LONGEST_PAUSE: f64 = 0.02;

#[derive(Default)]
struct Command {
    program: CString,
    arguments: Vec<CString>,
    environment: Vec<CString>,
    folder: Option<CString>,
    /// A file rather than a pipe, so that giving input can neither block nor raise `SIGPIPE`.
    input: Option<File>,
}

pub fn command_new(target: &mut Handle) {
    let mut command = Command::default();
    program::each_variable(|variable| command.environment.push(variable.into()));
    *target = Handle::new(command);
}

/// # Safety
/// The handle is a command's.
pub unsafe fn command_set(handle: Handle, setting: i32, text: Str) -> i64 {
    // SAFETY: the caller's promise.
    let command = unsafe { &mut *handle.object::<Command>() };
    let name = || names::to_system(text.as_str());
    crate::io::status(match setting as u8 {
        b'p' => name().map(|program| command.program = program),
        b'a' => name().map(|argument| command.arguments.push(argument)),
        b'v' => name().map(|variable| command.set_variable(variable)),
        b'f' => name().map(|folder| command.folder = Some(folder)),
        _ => child::file_holding(text.bytes()).map(|input| command.input = Some(input)),
    })
}

/// # Safety
/// The handle is a command's.
pub unsafe fn command_run(
    handle: Handle,
    seconds: f64,
    inherits: bool,
    out: &mut Str,
    errors: &mut Str,
) -> i64 {
    // SAFETY: the caller's promise.
    let command = unsafe { &mut *handle.object::<Command>() };
    let deadline = clock::steady() + seconds;
    let mut captured = [Unchecked::new(), Unchecked::new()];
    let status = if inherits {
        output::flush();
        command.start([None, None]).and_then(|child| wait(child, deadline))
    } else {
        buffers::flush();
        command.capture(&mut captured, deadline)
    };
    for (target, text) in [out, errors].into_iter().zip(captured) {
        target.replace_with(text.into_lossy(b""));
    }
    status.unwrap_or_else(|errno| -errno.0).into()
}

impl Command {
    fn set_variable(&mut self, variable: CString) {
        fn name(variable: &CStr) -> Option<&[u8]> {
            variable.to_bytes().split(|&byte| byte == b'=').next()
        }
        self.environment.retain(|other| name(other) != name(&variable));
        self.environment.push(variable);
    }

    /// Closes our copies of the outputs, so that the pipes end when the program's copies do.
    fn start(&self, outputs: [Option<File>; 2]) -> Result<Child> {
        let streams = [&self.input, &outputs[0], &outputs[1]].map(|file| file.as_deref().copied());
        let Command { program, arguments, environment, folder, .. } = self;
        Launch { program, arguments, environment, folder: folder.as_deref(), streams }.start()
    }

    fn capture(&mut self, captured: &mut [Unchecked; 2], deadline: f64) -> Result<i32> {
        if self.input.is_none() {
            self.input = Some(paths::open(c"/dev/null", Access::Read)?);
        }
        let ((out, out_end), (errors, errors_end)) = (child::pipe()?, child::pipe()?);
        let child = self.start([Some(out_end), Some(errors_end)])?;
        let mut pipes = [Some(out), Some(errors)];
        while pipes.iter().any(Option::is_some) {
            let sources = pipes.each_ref().map(|pipe| pipe.as_deref().copied());
            let ready = child::wait_for_input(sources, time_left(deadline)?)?;
            for (number, source) in sources.into_iter().enumerate() {
                if let (Some(source), true) = (source, ready[number])
                    && !read_some(source, &mut captured[number])?
                {
                    pipes[number] = None;
                }
            }
        }
        wait(child, deadline)
    }
}

fn wait(mut child: Child, deadline: f64) -> Result<i32> {
    let mut pause = LONGEST_PAUSE / 256.0;
    loop {
        if let Some(status) = child.wait(deadline == f64::INFINITY)? {
            return Ok(status);
        }
        clock::sleep(time_left(deadline)?.min(pause));
        pause = LONGEST_PAUSE.min(pause * 2.0);
    }
}

fn time_left(deadline: f64) -> Result<f64> {
    Some(deadline - clock::steady()).filter(|&left| left > 0.0).ok_or(Errno::TIMED_OUT)
}
