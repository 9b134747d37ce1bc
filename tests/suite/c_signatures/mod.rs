//! Random signatures, called in both directions between Ferrule and gcc, on both targets.
//!
//! `FERRULE_SIGNATURES=N` tries N batches in place of the usual few.

mod case;
mod types;

use self::case::Case;
use self::types::{Both, Type};
use crate::differential::Random;
use crate::harness::{Folder, Run, Trial, trial};

const USUAL_BATCHES: u64 = 4;
const CASES_IN_BATCH: u64 = 80;
const STRUCTS_IN_BATCH: usize = 40;

const FERRULE_START: &str = "extern function check(holds: bool, what: string);
extern function arrived();
extern function pointer(address: int) -> c::ptr;
";

const C_START: &str = r#"#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
static int arrivals;
__attribute__((noinline)) void check(bool holds, const char *what) { if (!holds) puts(what); }
void arrived(void) { arrivals++; }
void *pointer(int64_t address) { return (void *)address; }
void run_all(void);
int main(void) { run_all(); printf("%d calls\n", arrivals); }
"#;

const HEADER_START: &str = r#"#include "main.h"
#define HAS(record, field, type) _Static_assert(_Generic(((record *)0)->field, type: 1), "")
"#;

pub fn trials() -> Vec<Trial> {
    let batches =
        std::env::var("FERRULE_SIGNATURES").map_or(USUAL_BATCHES, |it| it.parse().unwrap());
    let on_both = |batch| {
        [("host", false), ("aarch64", true)].map(|(target, is_emulated)| {
            trial(format!("c_signatures::{target}/{batch}"), move || agrees(batch, is_emulated))
        })
    };
    (0..batches).flat_map(on_both).collect()
}

fn write_batch(batch: u64) -> Folder {
    let (random, mut structs) = (Random::new(!batch), Vec::new());
    (0..STRUCTS_IN_BATCH).for_each(|_| structs.push(Type::structure(&random, &structs)));
    let numbers = batch * CASES_IN_BATCH..(batch + 1) * CASES_IN_BATCH;
    let cases: Vec<_> = numbers.clone().map(|number| Case::new(number, &structs)).collect();
    let definitions = structs.iter().filter_map(|ty| match ty {
        Type::Struct(record) => Some(record.definition()),
        Type::Scalar(..) => None,
    });
    let pieces = definitions.chain(cases.iter().map(Case::code));
    let (ferrule, c): (String, String) = pieces.map(|Both { ferrule, c }| (ferrule, c)).unzip();
    let runs: String = numbers.map(|number| format!("run_{number}();\n")).collect();
    let checks: String = cases.iter().map(Case::header_check).collect();

    let folder = Folder::with_main(format!(
        "{FERRULE_START}{ferrule}export function run_all() {{\n{runs}}}"
    ));
    folder.write("host.c", format!("{C_START}{c}"));
    folder.write("header.c", format!("{HEADER_START}{checks}"));
    folder
}

/// The two languages take turns at being optimised.
fn agrees(batch: u64, is_emulated: bool) {
    let folder = write_batch(batch);
    let [ours, theirs] = if batch.is_multiple_of(2) { ["-O2", "-O0"] } else { ["-O0", "-O1"] };
    let mut build = folder.ferrule(&["build", ours, "main.fer", "--emit", "lib"]);
    let mut run = folder.command("./a.out", &[]);
    if is_emulated {
        build.args(["--target", "aarch64-unknown-linux-gnu"]).env_remove("CC");
        run = folder.command("qemu-aarch64", &["-L", "/usr/aarch64-linux-gnu", "a.out"]);
    }
    build.run().succeeds();
    let compiler = if is_emulated { "aarch64-linux-gnu-gcc" } else { "gcc" };
    folder.command(compiler, &[theirs, "-w", "host.c", "libmain.a", "-lm"]).run().succeeds();
    run.run().succeeds().prints(&format!("{CASES_IN_BATCH} calls\n"));
    folder.command(compiler, &["-Wall", "-Werror", "-fsyntax-only", "header.c"]).run().succeeds();
}
