//! `--annotate` and `--function`, and the page that shows them.

use crate::harness::{Folder, Run, Trial, assert_snapshot, read};

pub fn trials() -> Vec<Trial> {
    trials![
        each_instance_shows_its_own_rule,
        each_comment_is_above_its_own_instruction,
        sized_numbers_and_own_rows_are_annotated,
        annotated_ir_assembles_and_holds_the_same_code,
        annotated_assembly_builds_the_same_machine_code,
        function_selects_overloads_instances_and_modules,
        an_unknown_function_is_an_error,
        the_page_shows_real_output,
    ]
}

const MAIN: &str = r#"import größe;

function twice(x) => x + x;
function describe(n: int) => f"{n}";
function describe(text: string) => text + "\u{1B}!";

function main() {
    let pair = (#args(), "; \" !dbg !0");
    println(twice(pair[0]), twice(2.5), describe(pair[0]), describe(pair[1]));
    println(größe::half(#args()), match #args() { 0 => 'a', 1 => 'c', 2 => 'x', _ => 'z' });
}
"#;

fn project() -> Folder {
    let folder = Folder::with_main(MAIN);
    folder.write("größe.fer", "rules math;\npub function half(n: int) => n / 2; -- \x1B[31m\n");
    folder
}

fn emit(folder: &Folder, options: &str) -> String {
    let mut build = folder.ferrule(&["build", "main.fer"]);
    build.args(options.split(' ')).run().succeeds().stdout
}

/// What follows `comment` in its function.
fn after<'a>(ir: &'a str, comment: &str) -> &'a str {
    let (_, rest) = ir.split_once(comment).unwrap_or_else(|| panic!("no {comment:?} in:\n{ir}"));
    rest.split("\n}").next().unwrap()
}

fn each_instance_shows_its_own_rule() {
    let folder = project();
    let ir = emit(&folder, "-O0 --emit llvm-ir --annotate");
    assert!(after(&ir, ";   int + int -> int (standard): add i64").contains("= add i64"));
    assert!(after(&ir, ";   float + float -> float (standard)").contains("= fadd double"));
    assert_eq!(ir.matches("float + float").count(), 1);
    let rule = after(&ir, "; größe.fer:2: pub function half(n: int) => n / 2;");
    assert!(rule.contains("int / int -> float (math): left int to float (sitofp)"), "{rule}");
    assert!(!ir.contains('\x1B'));

    let optimized = emit(&folder, "-O2 --emit asm --annotate --function main");
    assert!(optimized.contains("# größe.fer:2: pub function half"), "{optimized}");
}

fn sized_numbers_and_own_rows_are_annotated() {
    let folder = Folder::with_main(
        "struct Gain { level: f32 }
        operator *(gain: Gain, by: i32) => Gain { level: gain.level * by };
        function scaled(gain: Gain, a: i32, b: u16) => gain * (a / b);
        function main() { println(scaled(Gain { level: 1 }, 4, 2)); }",
    );
    let ir = emit(&folder, "-O0 --emit llvm-ir --annotate");
    for (comment, instruction) in [
        ("i32 / u16 -> i32 (standard): right u16 to i32 (zext); sdiv i32", "= sdiv i32"),
        ("f32 * i32 -> f32 (standard): right i32 to f32 (sitofp); fmul float", "= fmul float"),
        ("Gain * i32 -> Gain (standard): calls the type's own operator", "operator *\"("),
    ] {
        let next = after(&ir, comment).lines().nth(1).unwrap();
        assert!(next.contains(instruction), "{comment} is above {next}");
    }
}

fn each_comment_is_above_its_own_instruction() {
    let folder = Folder::with_main(
        "function mix(a: int, b: uint, c: float, d: byte) -> float {
            let (known, wide) = (7u / 2u, int(d));
            let whole: float = int(c) / wide;
            return a % 3u + b / 2 * c + whole + (b < a ? known : 0);
        }
        function mix(text: string) => 6 * 7;",
    );
    let comments = |level: &str| -> Vec<String> {
        let ir = emit(&folder, &format!("{level} --emit llvm-ir --annotate --function mix"));
        let lines: Vec<&str> = ir.lines().collect();
        let with_next = |pair: &[&str]| {
            let (subject, work) = pair[0].strip_prefix("  ;   ")?.split_once(": ")?;
            let next = pair[1].split_once(" = ").filter(|_| !work.ends_with("[folded]"));
            let next = next.map_or("folded", |(_, code)| code.split(' ').next().unwrap());
            let remark = if work.contains("[rewritten") { " instead" } else { "" };
            Some(format!("{subject} {next}{remark}"))
        };
        lines.windows(2).filter_map(with_next).collect()
    };
    let expected = [
        "uint / uint -> uint (standard) folded",
        "byte -> int (cast) zext",
        "float -> int (cast) call",
        "int / int -> int (standard) sdiv",
        "int -> float (assignment) sitofp",
        "int % uint -> int (standard) srem",
        "int -> float (operand) sitofp",
        "uint / uint -> uint (standard) udiv",
        "uint -> float (operand) uitofp",
        "uint * float -> float (standard) fmul",
        "int + float -> float (standard) fadd",
        "float + float -> float (standard) fadd",
        "uint -> i128 (operand) zext",
        "int -> i128 (operand) sext",
        "uint < int -> bool (standard) icmp",
        "uint -> float (operand) uitofp",
        "float + uint -> float (standard) fadd",
        "int * int -> int (standard) folded",
    ];
    assert_eq!(comments("-O0"), expected);
    assert!(comments("-O2").contains(&"uint / uint -> uint (standard) lshr instead".into()));
}

fn annotated_ir_assembles_and_holds_the_same_code() {
    let folder = project();
    for options in ["-O0", "-O2", "-O0 -g", "-O2 -g"] {
        let annotated = emit(&folder, &format!("{options} --emit llvm-ir --annotate"));
        assert!(annotated.contains("; main.fer:9: println(twice"), "{annotated}");
        assert_eq!(annotated.contains("!DILocation"), options.ends_with("-g"));
        let assembled = folder.command("llvm-as-22", &["-o", "main.bc"]).run_with_input(&annotated);
        assert_eq!(assembled.succeeds().stderr, "");
    }
    let code = |ir: &str| -> Vec<String> {
        let instructions =
            ir.lines().filter(|line| line.starts_with("  ") && !line.starts_with("  ;"));
        instructions.map(|line| line.split(", !").next().unwrap().into()).collect()
    };
    let [plain, annotated] =
        ["", " --annotate"].map(|flag| emit(&folder, &format!("-O0 --emit llvm-ir{flag}")));
    assert_eq!(code(&plain), code(&annotated));
}

fn annotated_assembly_builds_the_same_machine_code() {
    let folder = project();
    for target in ["x86_64-unknown-linux-gnu", "aarch64-unknown-linux-gnu"] {
        let [plain, annotated] = ["", " --annotate"].map(|flag| {
            let assembly = emit(&folder, &format!("--emit asm --target {target}{flag}"));
            assert_eq!(assembly.contains(" main.fer:9: println(twice"), !flag.is_empty());
            let mut assembler = folder.command("llvm-mc-22", &["-filetype=obj", "-o", "main.o"]);
            assembler.args(["-triple", target]).run_with_input(assembly).succeeds();
            folder.command("llvm-objdump-22", &["-d", "main.o"]).run().succeeds().stdout
        });
        assert_eq!(plain, annotated);
    }
}

fn function_selects_overloads_instances_and_modules() {
    let folder = project();
    let forms = [
        ("mir", "function ", "}"),
        ("llvm-ir", "define ", "}"),
        ("asm", ".cfi_startproc", "\t.cfi_endproc"),
    ];
    let names =
        [("twice", 2), ("twice<float>", 1), ("describe", 2), ("größe::half", 1), ("main", 1)];
    for (form, start, end) in forms {
        for (name, count) in names {
            let listing = emit(&folder, &format!("-O0 --emit {form} --function {name}"));
            assert_eq!(listing.matches(start).count(), count, "{listing}");
            assert_eq!(listing.lines().last(), Some(end), "{listing}");
        }
    }
    assert!(emit(&folder, "-O2 --emit llvm-ir --function twice<float>").contains("double"));
}

fn an_unknown_function_is_an_error() {
    let folder = project();
    let mut build =
        folder.ferrule(&["build", "main.fer", "--emit=asm", "--function=twise", "-o", "out.s"]);
    build.run().exits(1).stderr_has("E0372").stderr_has("did you mean `twice`?");
    assert!(!folder.path("out.s").exists());
}

/// Runs each command of the page on its program. With `FERRULE_BLESS=1` it rewrites their output.
fn the_page_shows_real_output() {
    refresh_listings("docs/reading-ir.md", "mean.fer");
    refresh_listings("README.md", "share.fer");
}

/// Runs each `console` block of a page on the `ferrule` block before it, saved under `name`.
fn refresh_listings(path: &str, name: &str) {
    let (folder, page) = (Folder::new(), read(path));
    let refresh = |block: &str| match block.split_once('\n') {
        Some(("ferrule", source)) => {
            folder.write(name, source);
            block.to_owned()
        }
        Some(("console", session)) => {
            let command = session.lines().next().unwrap();
            let arguments: Vec<&str> = command.split(' ').skip(2).collect();
            format!("console\n{command}\n{}", folder.ferrule(&arguments).run().succeeds().stdout)
        }
        _ => block.to_owned(),
    };
    assert!(page.contains("```console\n$ ferrule "));
    assert_snapshot(&page.split("```").map(refresh).collect::<Vec<_>>().join("```"), path);
}
