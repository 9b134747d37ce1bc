//! Syntax turned back into text, so that a hint can show the user's own code.

use crate::syntax::ast::{self, ExprKind, Literal};

/// A type as it is written.
pub fn spell_type(ty: &ast::Type) -> String {
    let all = |types: &[ast::Type]| types.iter().map(spell_type).collect::<Vec<_>>().join(", ");
    match &ty.kind {
        ast::TypeKind::Named { path, arguments } if arguments.is_empty() => path.name.text.clone(),
        ast::TypeKind::Named { path, arguments } => {
            format!("{}<{}>", path.name.text, all(arguments))
        }
        ast::TypeKind::Array(element) => format!("[{}]", spell_type(element)),
        ast::TypeKind::Tuple(members) => format!("({})", all(members)),
        ast::TypeKind::Map { key, value } => {
            format!("{{{}: {}}}", spell_type(key), spell_type(value))
        }
        ast::TypeKind::Optional(value) => format!("{}?", spell_type(value)),
        ast::TypeKind::Function { parameters, result } => {
            let result = result.as_deref().map_or("void".into(), spell_type);
            format!("function({}) -> {result}", all(parameters))
        }
        ast::TypeKind::Error => "_".into(),
    }
}

/// An expression as it is written, with `...` for the parts that are not short and simple.
pub fn spell(syntax: &ast::Expr) -> String {
    const LONGEST_STRING: usize = 24;
    const LONGEST_OPERATION: u32 = 40;
    match &syntax.kind {
        ExprKind::Literal(Literal::Integer(value)) => value.to_string(),
        ExprKind::Literal(Literal::Float(value, _)) => format!("{value:?}"),
        ExprKind::Literal(Literal::Char(value)) => format!("{value:?}"),
        ExprKind::Literal(Literal::Bool(value)) => value.to_string(),
        ExprKind::Literal(Literal::String(text)) if text.len() <= LONGEST_STRING => {
            format!("{text:?}")
        }
        ExprKind::OptionalLink { optional, link, .. } => {
            format!("{}?{}", spell(optional), spell(link))
        }
        ExprKind::Path(path) if path.name.is_hidden() => String::new(),
        ExprKind::Path(path) => {
            let names = path.qualifiers.iter().chain([&path.name]);
            names.map(|name| name.text.as_str()).collect::<Vec<_>>().join("::")
        }
        ExprKind::Group(inner) => format!("({})", spell(inner)),
        ExprKind::Field { base, name } => format!("{}.{}", spell(base), name.text),
        ExprKind::Index { base, index } => format!("{}[{}]", spell(base), spell(index)),
        ExprKind::Unary { operator, operand } => {
            format!("{}{}", operator.op.spelling(), spell(operand))
        }
        ExprKind::Binary { operator, left, right }
            if syntax.span.end - syntax.span.start <= LONGEST_OPERATION =>
        {
            format!("{} {} {}", spell(left), operator.op, spell(right))
        }
        ExprKind::Slice { base, .. } => format!("{}[...]", spell(base)),
        ExprKind::Call { callee, arguments } => {
            format!("{}({})", spell(callee), spell_all(arguments))
        }
        ExprKind::MethodCall { receiver, name, arguments } => {
            format!("{}.{}({})", spell(receiver), name.text, spell_all(arguments))
        }
        _ => "...".into(),
    }
}

/// `function(argument)`, where the call's parentheses replace any of the argument's own.
pub fn spell_call(function: &str, argument: &ast::Expr) -> String {
    match &argument.kind {
        ExprKind::Group(inner) => spell_call(function, inner),
        _ => format!("{function}({})", spell(argument)),
    }
}

pub fn spell_all(all: &[ast::Expr]) -> String {
    const SHOWN: usize = 6;
    let rest = (all.len() > SHOWN).then(|| "...".to_owned());
    all.iter().take(SHOWN).map(spell).chain(rest).collect::<Vec<_>>().join(", ")
}
