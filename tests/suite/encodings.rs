//! Source files as people save them, and diagnostics that are safe and right whatever they hold.

use crate::errors::diagnostics;
use crate::harness::{Folder, Run, Trial};

const PROGRAM: &str = "#!/usr/bin/env ferrule\n// é\nfunction main() {\n\tlet größe = \"漢😀\n\";\n\tprint(größe, #größe);\n} // no line end";

pub fn trials() -> Vec<Trial> {
    trials![
        every_supported_form_is_the_same_program,
        another_encoding_is_named_as_the_cause,
        a_marker_follows_wide_characters_and_tabs,
        control_characters_never_reach_the_terminal,
    ]
}

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

fn every_supported_form_is_the_same_program() {
    let tokens = |bytes: &[u8]| {
        Folder::with_main(bytes).ferrule(&["build", "main.fer", "--emit=tokens"]).run().succeeds()
    };
    let expected = tokens(PROGRAM.as_bytes()).stdout;
    for line_end in ["\n", "\r\n", "\r"] {
        let text = PROGRAM.replace('\n', line_end);
        let marked = format!("\u{FEFF}{text}");
        for bytes in [
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            marked.into(),
            text.into(),
        ] {
            tokens(&bytes).prints(&expected);
        }
    }
    let from_windows =
        utf16(&format!("\u{FEFF}{}", PROGRAM.replace('\n', "\r\n")), u16::to_le_bytes);
    Folder::with_main(from_windows).ferrule(&["main.fer"]).run().succeeds().prints("漢😀\n 3");
}

fn another_encoding_is_named_as_the_cause() {
    let utf32 = |text: &str| text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
    let cases: [(Vec<u8>, &str); 8] = [
        (b"// ok\r\nconst A = \"caf\xE9\";".into(), "0xE9 suggests Latin-1"),
        (utf16(PROGRAM, u16::to_le_bytes), "UTF-16 without a byte-order mark"),
        (utf16(PROGRAM, u16::to_be_bytes), "UTF-16 without a byte-order mark"),
        (utf32(PROGRAM), "UTF-32"),
        (utf32(&format!("\u{FEFF}{PROGRAM}")), "UTF-32"),
        (b"\xFF\xFEa\0b".into(), "UTF-16 encoding is cut short"),
        (b"\xFF\xFEa\0\0\xD8b\0".into(), "UTF-16 encoding is cut short or damaged"),
        (b"\x7FELF\x02\x01\x01\0\0\0\xFF".into(), "binary data"),
    ];
    for (bytes, cause) in &cases {
        let folder = Folder::with_main("import part; function main() { part::f(); }");
        folder.write("part.fer", bytes);
        let outcome = folder.ferrule(&["check", "main.fer"]).run().exits(1).stderr_has(cause);
        assert_eq!(outcome.stderr_has("part.fer:").stderr.matches("error[").count(), 1);
    }
    Folder::with_main(&cases[0].0)
        .ferrule(&["check", "main.fer"])
        .run()
        .stderr_has("main.fer:2:15");
}

fn a_marker_follows_wide_characters_and_tabs() {
    let folder = Folder::with_main("\tconst 名前 =\t\"e\u{301}😀\" 1;");
    let outcome = folder.ferrule(&["check", "main.fer"]).run().exits(1).stderr_has("main.fer:1:19");
    outcome.stderr_has(concat!(
        "1 │     const 名前 =    \"e\u{301}😀\" 1;\n",
        "  │                           ^\n"
    ));
}

fn control_characters_never_reach_the_terminal() {
    let folder = Folder::new();
    let name = "a\x1b[2J\u{9b}\n.fer";
    folder.write(name, "const A = \"\x1b]0;x\x07\u{202E}\" \x08 \u{9b}1m;");
    folder.write("tidy.fer", "const A=\"\x1b[2J\";");
    let commands: [&[&str]; 5] = [
        &["check", name],
        &["check", name, "--message-format=json"],
        &["check", "absent\x1b[2J.fer"],
        &["check", "--absent\x07\u{9b}"],
        &["fmt", "--check", "tidy.fer"],
    ];
    for command in commands {
        let outcome = folder.ferrule(command).run();
        let printed = outcome.stdout + &outcome.stderr;
        assert!(!outcome.status.success() && !printed.is_empty());
        assert!(
            !printed.contains(|c: char| c.is_control() && c != '\n' || c == '\u{202E}'),
            "{printed:?}"
        );
    }
    assert_eq!(diagnostics(&folder.ferrule(commands[1]).run().stderr)[0]["file"], name);
}
