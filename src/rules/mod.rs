//! The operator tables.

mod grammar;
mod operator;
mod primitive;
mod sets;

pub use grammar::{Associativity, Binding, Precedence};
pub use operator::{BinaryOp, UnaryOp};
pub use primitive::{Domain, Primitive, Relation};

/// One language's answers to what operators mean. Pass it around as `&'static RuleSet`.
pub struct RuleSet {
    pub name: &'static str,
    /// The token that assigns, in declarations too: `=` or `:=`.
    pub assignment: &'static str,
    /// What starts a comment that runs to the end of the line: `//` or `--`.
    pub line_comment: &'static str,
    /// The levels between the prefix operators and `not`, tightest first.
    precedence: &'static [grammar::Level],
}

impl RuleSet {
    /// Every rule set, the default first.
    pub fn all() -> &'static [RuleSet] {
        &sets::ALL
    }

    /// The default, which is also the set of `std`.
    pub fn standard() -> &'static RuleSet {
        &sets::ALL[0]
    }

    pub fn named(name: &str) -> Option<&'static RuleSet> {
        RuleSet::all().iter().find(|rules| rules.name == name)
    }
}

impl PartialEq for RuleSet {
    fn eq(&self, other: &RuleSet) -> bool {
        self.name == other.name
    }
}

impl Eq for RuleSet {}

impl std::hash::Hash for RuleSet {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

impl std::fmt::Debug for RuleSet {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(self.name)
    }
}
