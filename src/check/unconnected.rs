//! The checker's interface, until the checker itself is connected.
use crate::diagnostic::Diagnostic;
pub struct Module { pub name: String, pub ast: crate::syntax::ast::Module, pub imports: Vec<Option<usize>> }
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal { Check, Editor, Executable, Library, Tests, Eval }
pub struct Checked { pub program: Option<super::tree::Program>, pub diagnostics: Vec<Diagnostic>, pub tests: Vec<String> }
pub fn check(_: &[Module], _: &mut crate::source::SourceMap, _: Goal) -> Checked {
    Checked { program: None, diagnostics: Vec::new(), tests: Vec::new() }
}
