//! The shapes that the parser gives to ambiguous text. Its errors are tested in `tests/errors/syntax`.

use super::{parse, print_module};
use crate::rules::RuleSet;
use crate::source::FileId;

/// The tree of `text` on one line, without the line for its rule set.
#[track_caller]
fn tree(text: &str) -> String {
    let mut diagnostics = Vec::new();
    let module = parse(FileId(0), text, RuleSet::standard(), &mut diagnostics);
    diagnostics.retain(|diagnostic| diagnostic.is_error());
    assert_eq!(diagnostics, [], "in {text}");
    print_module(&module).lines().skip(1).map(str::trim).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn check(expression: &str, expected: &str) {
    assert_eq!(tree(&format!("const X = {expression};")), format!("(const X {expected})"));
}

#[track_caller]
fn check_body(statements: &str, expected: &str) {
    let expected = format!("(function f () (block {expected}))");
    assert_eq!(tree(&format!("function f() {{ {statements} }}")), expected);
}

#[test]
fn numbers() {
    check("[0x2A, 0b101, 0o17, 1_000, 0xFFu, 0x1e+5]", "(array 42 5 15 1000 255u (+ 30 5))");
    check("[1.5, 1e9, 2.5e-3, 1E+2, 1_0.0_1]", "(array 1.5 1000000000.0 0.0025 100.0 10.01)");
    check("xs[1..2]", "(slice xs 1 .. 2)");
    check("1.max(2.5.abs())", "(method 1 max (method 2.5 abs))");
}

#[test]
fn quoted_literals() {
    check(
        r#"['é', '\'', '"', "\x41\u{1F600}\0", b"G\xFFé"]"#,
        r#"(array 'é' '\'' '"' "A😀\0" b"G\xff\xc3\xa9")"#,
    );
    check("\"a\n// b\"", r#""a\n// b""#);
    check("größe + 变量 + ifé", "(+ (+ größe 变量) ifé)");
}

#[test]
fn format_strings() {
    check(r#"f"{{{x}}}\u{7B}""#, r#"(format "{" (show x) "}{")"#);
    check(
        r#"f"{m["}"]} {f"{'"'}"}""#,
        r#"(format (show (index m "}")) " " (show (format (show '"'))))"#,
    );
    check(r#"f"{c ? a : b:08x}""#, "(format (show (choose c a b) zeros width=8 radix=Hex))");
    check(r#"f"{?x:*^7}""#, "(format (show (? x) align=Center fill='*' width=7))");
    check(r#"f"{(x : float):.2}""#, "(format (show (group (cast x float)) precision=2))");
    check(
        r#"f"{a::b}{ {1: 2} }{a ?: b}""#,
        "(format (show a::b) (show (map (1 2))) (show (?: a b)))",
    );
}

#[test]
fn conditionals_and_casts() {
    check("c ? a : b : int", "(cast (choose c a b) int)");
    check("c ? d ? a : b : e ? f : g", "(choose c (choose d a b) (choose e f g))");
    check("{c ? a : b : v : int}", "(map ((choose c a b) (cast v int)))");
    check("c ? |x| x : |x| -x", "(choose c (closure (x) x) (closure (x) (- x)))");
    check("a + b : float", "(cast (+ a b) float)");
}

#[test]
fn a_cast_leaves_operators_to_the_expression() {
    check("x : int?", "(cast x (optional int))");
    check("x ~ int ?? 0", "(?? (dynamic-cast x int) 0)");
    check("x ~ int ? 1 : -1", "(choose (dynamic-cast x int) 1 (- 1))");
    check("x ~ int ? -1 : 1", "(choose (dynamic-cast x int) (- 1) 1)");
    check("x : int? == y", "(== (cast x (optional int)) y)");
    check("x : int < y && z > 0", "(&& (< (cast x int) y) (> z 0))");
    check("x ~ Box<Box<int?>>", "(dynamic-cast x (Box (Box (optional int))))");
    check_body("if x ~ int? { }", "(if (dynamic-cast x (optional int)) (block))");
}

#[test]
fn long_tokens_split_where_the_grammar_needs_a_short_one() {
    check_body("var s: A<B<int>>= t;", "(var s (: (A (B int))) t)");
    check_body("var o: int?? = **p;", "(var o (: (optional (optional int))) (* (* p)))");
    check("5--3", "(- 5 (- 3))");
    check("|a||b| a | b", "(closure (a) (closure (b) (| a b)))");
    check("|| x || y", "(closure () (|| x y))");
}

#[test]
fn chains() {
    check("a < b <= c == d", "(== (chain a (< b) (<= c)) d)");
    check("(a < b) < c", "(< (group (< a b)) c)");
    assert_eq!(tree("rules script; const X = a < b > c;"), "(const X (> (< a b) c))");
}

#[test]
fn braces() {
    check("|x| {x: 1}", "(closure (x) (map (x 1)))");
    check("|x| { x ? 1 : 2 }", "(closure (x) (block (value (choose x 1 2))))");
    check("|x| { f(x); }", "(closure (x) (block (call f x)))");
    check_body("if p { x = P { x }; }", "(if p (block (assign x (struct P (x x)))))");
    check_body("for k in {1: 2} { }", "(for k (map (1 2)) (block))");
    check_body("while f(P { x: 1 }) { }", "(while (call f (struct P (x 1))) (block))");
}

#[test]
fn headers_may_be_in_parentheses() {
    check_body("while (let v = f()) { }", "(while (let v (call f)) (block))");
    check_body("for (i, x in xs) { }", "(for i x xs (block))");
    check_body("for (a, b) in (xs) { }", "(for (tuple a b) (group xs) (block))");
    check_body("for i in (0..n) step 2 { }", "(for i (.. 0 n (step 2)) (block))");
}

#[test]
fn arms() {
    check_body(
        "match x { 1 | -2..=3 => return, ?n if n > 0 => { } (a, _) => i++, E::V => y = 1, _ => break }",
        "(match x (arm (either 1 (..= (- 2) 3)) (block (return))) \
         (arm (present n) (if (> n 0)) (block)) (arm (tuple a _) (block (++ i))) \
         (arm (variant E::V) (assign y 1)) (arm _ (block (break))))",
    );
    check_body("match x { } (a, b) = t;", "(match x) (assign (tuple a b) t)");
    check_body("match x { _ => match y { } -1 => 0 }", "(match x (arm _ (match y)) (arm (- 1) 0))");
}

#[test]
fn contextual_keywords_are_names_elsewhere() {
    check_body(
        "for step in step..step step step { }",
        "(for step (.. step step (step step)) (block))",
    );
    check_body("test = type.rules; type(int);", "(assign test (field type rules)) (call type int)");
    assert_eq!(tree("type type = test; test \"t\" { }"), "(type type test) (test \"t\" (block))");
}

#[test]
fn the_rule_set_decides_the_tokens() {
    let math = "#!/bin/x\n// a\n-- b\n/* /* c */ */ rules math; const X = a // b -- c\n;";
    assert_eq!(tree(math), "(const X (// a b))");
    assert_eq!(tree("rules classic; const X := a = b;"), "(const X (= a b))");
    assert_eq!(tree("rules classic; const X: int?:= 1;"), "(const X (: (optional int)) 1)");
    check("a //= b\n", "a");
}

#[test]
fn newer_words_are_names_elsewhere() {
    check_body("operator + (parallel);", "(+ operator (group parallel))");
    check_body("private = as; r = 1;", "(assign private as) (assign r 1)");
    assert_eq!(tree("struct S { private: int }"), "(struct S (private int))");
    assert_eq!(tree("import as as as;"), "(import as (as as))");
}

#[test]
fn raw_strings() {
    check(
        r###"[r"\d+\", r#"a "b""#, r##""#"##, r""]"###,
        r##"(array "\\d+\\" "a \"b\"" "\"#" "")"##,
    );
    check(r##"f"{r"\"}{#r}""##, r#"(format (show "\\") (show (# r)))"#);
}

#[test]
fn computed_counts_in_formats() {
    check(
        r#"f"{x:{>0{w + m["}"]}.{c ? 1 : 2}e}!""#,
        r#"(format (show x align=Right fill='{' zeros exponent width=computed precision=computed (+ w (index m "}")) (choose c 1 2)) "!")"#,
    );
    check(r#"f"{a?.b:+,}""#, "(format (show (?. a (field (?) b)) plus thousands))");
}

#[test]
fn a_label_is_no_cast_field_or_map_entry() {
    let looping = "(while (label a) x (block))";
    check_body("a: while x { }", looping);
    check_body("if c { a: while x { } }", &format!("(if c (block {looping}))"));
    check("|| { a: while x { } }", &format!("(closure () (block {looping}))"));
}

#[test]
fn a_range_in_parentheses_is_an_array_unless_a_loop_counts_it() {
    check("(1..=n).sum()", "(method (..= 1 n) sum)");
    check_body("for x in (0..n).map(f) { }", "(for x (method (.. 0 n) map f) (block))");
}
