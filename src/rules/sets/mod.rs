//! The rule sets, one a file. `row.rs` gives the notation and the meaning of each word.

mod classic;
mod loose;
mod math;
mod script;
mod standard;
mod strict;

use super::grammar::{chain, left, right};
use super::kinds::*;
use super::row::{binary, one_of, unary};
use super::{BinaryOp, RuleSet, Stepping};

/// The default comes first.
pub static ALL: &[RuleSet] =
    &[standard::RULES, classic::RULES, strict::RULES, math::RULES, script::RULES, loose::RULES];
