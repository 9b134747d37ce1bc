//! Shrinks a failing program, one small edit at a time, for as long as it keeps failing.
//!
//! Edits keep types but ignore scopes. One that breaks the program is simply not kept: the
//! evaluator abandons the result, or the compiler rejects it, which is a different failure.

use super::ast::{Action, Block, Expr, Form, Function, Kind, Program};
use super::print::source;
use super::types::Type;

/// Applies the edit with the given number, and tells whether there is one.
type Edit = fn(&mut Program, &mut usize) -> bool;

pub fn reduce(mut program: Program, still_fails: impl Fn(&Program) -> bool) -> Program {
    loop {
        let size = source(&program).len();
        for edit in [edit_statement as Edit, edit_expression] {
            program = apply_all(program, edit, &still_fails);
        }
        if source(&program).len() == size {
            return program;
        }
    }
}

fn apply_all(mut program: Program, edit: Edit, still_fails: impl Fn(&Program) -> bool) -> Program {
    let mut number = 0;
    loop {
        let mut candidate = program.clone();
        if !edit(&mut candidate, &mut number.clone()) {
            return program;
        }
        remove_unused(&mut candidate);
        if source(&candidate).len() < source(&program).len() && still_fails(&candidate) {
            program = candidate;
        } else {
            number += 1;
        }
    }
}

/// Removes the functions and constants whose names appear only once.
fn remove_unused(program: &mut Program) {
    loop {
        let text = source(program);
        let words: Vec<&str> = text.split(|c: char| !c.is_alphanumeric()).collect();
        let is_used = |name: String| words.iter().filter(|word| **word == name).count() > 1;
        let is_unnamed = |function: &Function| function.form != Form::Named;
        program.functions.retain(|it| is_unnamed(it) || is_used(format!("f{}", it.name)));
        program.constants.retain(|(name, _)| is_used(format!("v{name}")));
        if source(program) == text {
            return;
        }
    }
}

fn bodies(program: &mut Program) -> impl Iterator<Item = &mut Block> {
    let functions = program.functions.iter_mut().map(|function| &mut function.body);
    [&mut program.main].into_iter().chain(functions)
}

/// Takes the option with the given number, or else subtracts from it the number of options.
fn select<T>(mut options: Vec<T>, number: &mut usize) -> Option<T> {
    if *number < options.len() {
        return Some(options.swap_remove(*number));
    }
    *number -= options.len();
    None
}

fn edit_statement(program: &mut Program, number: &mut usize) -> bool {
    bodies(program).any(|body| edit_block(body, number))
}

/// Removes a statement or puts one of its blocks in its place. Later statements go first, since
/// they may use what earlier ones declare.
fn edit_block(block: &mut Block, number: &mut usize) -> bool {
    (0..block.len()).rev().any(|index| {
        let options = [vec![Vec::new()], block[index].blocks.clone()].concat();
        match select(options, number) {
            Some(replacement) => {
                block.splice(index..=index, replacement);
                true
            }
            None => block[index].blocks.iter_mut().any(|inner| edit_block(inner, number)),
        }
    })
}

fn edit_expression(program: &mut Program, number: &mut usize) -> bool {
    bodies(program).any(|body| edit_operands(body, number))
}

fn edit_operands(block: &mut Block, number: &mut usize) -> bool {
    block.iter_mut().any(|statement| {
        let operands = match statement.action {
            Action::Evaluate => &mut statement.operands[0].operands,
            _ => &mut statement.operands,
        };
        operands.iter_mut().any(|operand| simplify(operand, number))
            || statement.blocks.iter_mut().any(|inner| edit_operands(inner, number))
    })
}

fn simplify(expr: &mut Expr, number: &mut usize) -> bool {
    let is_argument = matches!(expr.kind, Kind::Reference);
    match select(if is_argument { Vec::new() } else { simpler(expr) }, number) {
        Some(replacement) => {
            *expr = replacement;
            true
        }
        None => expr.operands.iter_mut().any(|operand| simplify(operand, number)),
    }
}

/// Smaller expressions of the same type.
fn simpler(expr: &Expr) -> Vec<Expr> {
    let least = match &expr.ty {
        Type::Float | Type::Single => Some(Kind::Float(1.0)),
        Type::Char => Some(Kind::Integer('a' as i128)),
        Type::Text => Some(Kind::Text("a")),
        Type::Optional(_) => Some(Kind::Null),
        Type::Array(_) | Type::Map(..) => Some(Kind::Build),
        ty => ty.is_scalar().then_some(Kind::Integer(1)),
    };
    let mut options: Vec<Expr> = least.map(|kind| kind.leaf(&expr.ty)).into_iter().collect();
    let inner =
        expr.operands.iter().flat_map(|operand| [operand].into_iter().chain(&operand.operands));
    options.extend(inner.filter(|part| part.ty == expr.ty).cloned());
    if matches!((&expr.kind, &expr.ty), (Kind::Build, Type::Array(_))) {
        options.push(Kind::Build.of(&expr.ty, expr.operands[..expr.operands.len() / 2].to_vec()));
    }
    options
}
