//! The operator tables in words, for `ferrule explain`, `ferrule rules`, hovers and annotated output.
//!
//! May import: `source`, `types`, `rules`, `diagnostic`, `syntax`, `tree`.

mod account;
mod annotation;
mod forms;
mod instruction;
mod page;
mod question;
mod tables;

pub use annotation::{Annotation, annotations, summary};
pub use page::Style;
pub use tables::{list_rule_sets, tables};

use account::Account;
use page::Page;
use question::Question;

use crate::diagnostic::catalogue;
use crate::rules::RuleSet;
use crate::types::{TypeKind, Types};

/// Explains a diagnostic code such as `E0012`, or an operation on types such as `uint / int`.
/// An error says what is wrong with the question.
pub fn explain(
    topic: &str,
    rules: &'static RuleSet,
    trap_overflow: bool,
) -> Result<String, String> {
    let topic = topic.trim();
    let is_code = topic.starts_with(['E', 'W', 'e', 'w'])
        && topic.len() > 1
        && topic[1..].bytes().all(|byte| byte.is_ascii_digit());
    if is_code { explain_code(topic) } else { explain_operation(topic, rules, trap_overflow) }
}

fn explain_code(code: &str) -> Result<String, String> {
    let padded = format!("{}{:0>4}", &code[..1], &code[1..]);
    let entry =
        catalogue::find(&padded).ok_or_else(|| format!("no diagnostic has the code `{code}`"))?;
    let mut text = format!("{}: {}\n\n", entry.code, entry.title);
    let mut is_example = false;
    for line in entry.body.lines() {
        if line.starts_with("```") {
            is_example = !is_example;
            continue;
        }
        if is_example && !line.is_empty() {
            text.push_str("    ");
        }
        text.push_str(line);
        text.push('\n');
    }
    Ok(text)
}

fn explain_operation(
    text: &str,
    rules: &'static RuleSet,
    trap_overflow: bool,
) -> Result<String, String> {
    let mut types = Types::default();
    let question = Question::parse(text, rules, &mut types)?;
    let mut page = Page::new(Style::Plain);
    page.paragraph(&format!("{} under the {} rules", question.spelling(rules, &types), rules.name));
    for declared in types.all().filter(|&ty| matches!(types.kind(ty), TypeKind::Struct(_))) {
        page.paragraph(&format!(
            "{} is not built in, so it is read as a struct or enum.",
            types.name(declared)
        ));
    }
    let facts = match Account::of(question, rules, &mut types) {
        Ok(account) => account.facts(trap_overflow),
        Err(reason) => vec![vec!["error".into(), reason]],
    };
    page.columns(facts);
    page.paragraph("Under the other rule sets:");
    let others = RuleSet::all().iter().filter(|&other| other != rules);
    let line = |other: &'static RuleSet| match Account::of(question, other, &mut types) {
        Ok(account) => {
            vec![other.name.into(), account.result.clone(), account.means(trap_overflow)]
        }
        Err(_) => vec![other.name.into(), "error".into()],
    };
    page.columns(others.map(line).collect());
    Ok(page.finish())
}
