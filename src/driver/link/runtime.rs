//! The object files of the runtime, which `build/runtime.rs` compiles and the compiler embeds.

use std::borrow::Cow;

use super::errors::Error;
use super::imports;
use super::target::Target;
use crate::codegen;
use crate::driver::cache;

pub struct Object {
    pub name: &'static str,
    /// For each architecture. Empty if Rust lacked that target when the compiler was built.
    compiled: [(&'static str, &'static [u8]); 2],
    bitcode: &'static [u8],
}

macro_rules! embed {
    ($name:literal) => {
        Object {
            name: $name,
            compiled: [
                ("x86_64", embed!($name, "-x86_64.o")),
                ("aarch64", embed!($name, "-aarch64.o")),
            ],
            bitcode: embed!($name, ".bc"),
        }
    };
    ($name:literal, $ending:literal) => {
        include_bytes!(concat!(env!("OUT_DIR"), "/", $name, $ending))
    };
}

static RUNTIME: Object = embed!("runtime");
static CALL_STACK: Object = embed!("call_stack");
static REGEX: Object = embed!("regex");

/// The objects of `runtime/parts/`. Each defines the one function `ferrule_NAME_part`.
static PARTS: [&Object; 2] = [&CALL_STACK, &REGEX];

/// The runtime, and the parts that a program's objects call for.
pub fn needed_by(program: &[Vec<u8>], is_library: bool) -> impl Iterator<Item = &'static Object> {
    let is_needed = move |part: &&Object| {
        let symbol = format!("ferrule_{}_part", part.name);
        // Any library serves as the runtime of an object that was compiled with `-g`.
        is_library && part.name == CALL_STACK.name
            || program.iter().any(|object| imports::has(object, &symbol))
    };
    PARTS.into_iter().filter(is_needed).chain([&RUNTIME])
}

impl Object {
    pub fn for_target(&self, target: Target) -> Result<Cow<'static, [u8]>, Error> {
        let compiled = self.compiled.iter().find(|(name, _)| *name == target.architecture);
        if let Some(&(_, bytes @ [_, ..])) = compiled {
            return Ok(bytes.into());
        }
        let triple = target.triple();
        let key = (self.bitcode, &triple, env!("CARGO_PKG_VERSION"));
        let made = cache::remember(key, || codegen::retarget(self.bitcode, &triple));
        made.map(Cow::from).map_err(|cause| Error::Retarget { triple, cause })
    }
}
