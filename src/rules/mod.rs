//! The operator tables: one file a rule set in `sets/`, and the queries on them.
//!
//! Nothing here knows of expressions or of LLVM, and nothing elsewhere knows a rule set by name.
//!
//! May import: `types`.

pub mod content;
mod conversion;
mod grammar;
pub mod kinds;
mod lookup;
mod operator;

mod row;
mod sets;

pub use grammar::{Associativity, Binding, Precedence};
pub use lookup::{Choice, Plan, UnaryPlan, Usage};
pub use operator::{BinaryOp, UnaryOp};
pub use row::{Action, Conversion, Guard, Row, Stepping, UnaryAction, UnaryRow};

use kinds::Kinds;

/// One language's answers to what operators mean. Pass it around as `&'static RuleSet`.
pub struct RuleSet {
    pub name: &'static str,
    /// What sets it apart, in a few words.
    pub summary: &'static str,
    /// The language whose published tables it reproduces.
    pub after: Option<&'static str>,
    /// Where a program ported from that language may still behave otherwise, in sentences.
    pub departures: &'static str,
    /// The token that assigns, in declarations too: `=` or `:=`.
    pub assignment: &'static str,
    /// What starts a comment that runs to the end of the line: `//` or `--`.
    pub line_comment: &'static str,
    /// The levels between the prefix operators and `not`, tightest first.
    pub precedence: &'static [grammar::Level],
    /// Operators that join the level of another, whether they are new or have moved.
    pub binds_like: &'static [(BinaryOp, BinaryOp)],
    /// An operator that these rows mention has no others. The rest have the rows of `standard`.
    pub binary: &'static [Row],
    /// As `binary`.
    pub unary: &'static [UnaryRow],
    /// What `x++` and `x--` apply to.
    pub stepping: Stepping,
    /// What may index an array or a tuple.
    pub indices: Kinds,
    /// What an integer literal becomes where that type is expected.
    pub literal_becomes: Kinds,
    /// What an integer literal becomes beside an operand of that type.
    pub literal_follows: Kinds,
    /// Whether numbers compute at their own width. If not, each but `byte` first becomes `int`, `uint`
    /// or `float`, as the languages that have no others need.
    pub keeps_widths: bool,
    /// Whether assignment makes the conversions of [`crate::types::Type::widens_to`].
    pub assignment_widens: bool,
    /// Whether `any` is the common type of types that have no other.
    pub mixes_to_any: bool,
}

impl RuleSet {
    /// Every rule set, the default first.
    pub fn all() -> &'static [RuleSet] {
        sets::ALL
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
