//! A fault shows the values as they were written.

use crate::harness::{Folder, Run, Trial};

pub fn trials() -> Vec<Trial> {
    trials![an_unsigned_position_keeps_its_value]
}

fn an_unsigned_position_keeps_its_value() {
    let cases = [
        ("println(text[huge])", "the index is MAX but the length is 3"),
        ("println(text[1u << 63])", "the index is 9223372036854775808 but"),
        ("text[huge] = 'x'", "the index is MAX but the length is 3"),
        ("text[huge] += 1", "the index is MAX but the length is 3"),
        ("println((text : any)[huge])", "the index is MAX but the length is 3"),
        ("println(((1, 2) : any)[huge])", "the index is MAX but the length is 2"),
        ("println(text[huge..])", "the range is MAX..3 but the length is 3"),
        ("println(xs[1..huge])", "the range is 1..MAX but the length is 2"),
        ("println(xs[0..=huge])", "the range is 0..=MAX but the length is 2"),
        ("println(xs[2u..1u])", "the range is 2..1 but the length is 2"),
    ];
    let arms = cases.iter().enumerate().map(|(at, (code, _))| format!("{at} => {code},\n"));
    let folder = Folder::with_main(format!(
        "function main(args: [string]) {{
            var (text, xs, huge) = (\"añb\", [1, 2], UINT_MAX);
            text[2u] = text[1u];
            print(text[1u..], xs[..=1u], ((1, 2) : any)[1u]);
            match *parse_int(args[0]) {{ {} _ => {{}} }}
        }}",
        arms.collect::<String>()
    ));
    for level in ["-O0", "-O2"] {
        folder.ferrule(&["build", level, "main.fer"]).run().succeeds();
        for (at, (code, expected)) in cases.iter().enumerate() {
            let outcome = folder.command("./main", &[&at.to_string()]).run().exits(101);
            let expected = expected.replace("MAX", &u64::MAX.to_string());
            assert_eq!(outcome.stdout, "ññ [1, 2] 2");
            assert!(outcome.stderr.contains(&expected), "`{code}` gave {}", outcome.stderr);
        }
    }
}
