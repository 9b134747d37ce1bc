//! `runtime::name(..)` and `intrinsic::name(..)`, which only `std` may call.

use super::{Input, Site};
use crate::abi::{self, Kind, RuntimeFunction};
use crate::check::body::Body;
use crate::check::errors;
use crate::resolve::{Constructor, Known, Meaning, Parameter, Signature, Template};
use crate::source::Span;
use crate::syntax::ast;
use crate::tree::{Callee, Expr, ExprKind, Intrinsic, Primitive, node};
use crate::types::{Type, TypeKind};

/// The C math functions, with their numbers of parameters.
#[rustfmt::skip]
pub const MATH: [(&str, usize); 20] = [
    ("sqrt", 1), ("fabs", 1), ("floor", 1), ("ceil", 1), ("round", 1), ("trunc", 1), ("sin", 1),
    ("cos", 1), ("tan", 1), ("asin", 1), ("acos", 1), ("atan", 1), ("exp", 1), ("log", 1),
    ("log2", 1), ("log10", 1), ("atan2", 2), ("hypot", 2), ("fmod", 2), ("pow", 2),
];

fn intrinsic_signature(name: &str, span: Span) -> Option<(Intrinsic, Signature)> {
    use Template::Known;
    let (plain, in_out) = (Parameter::plain, Parameter::in_out);
    let any = || Template::Parameter(0);
    let array = || Template::Compound(Constructor::Array, vec![any()], span);
    let of = |ty| plain(Known(ty));
    let (int, void) = (|| of(Type::INT), Known(Type::VOID));
    let from_bits = |bits, float| (Intrinsic::FloatFromBits, vec![of(bits)], Known(float));
    let overflows = |of| (Intrinsic::Overflows(of), vec![plain(any()); 2], Known(Type::BOOL));
    let (intrinsic, parameters, result) = match name {
        "push" => (Intrinsic::Push, vec![in_out(array()), plain(any())], void),
        "pop_last" => (Intrinsic::PopLast, vec![in_out(array())], any()),
        "reserve" => (Intrinsic::Reserve, vec![in_out(array()), int()], void),
        "append" => (Intrinsic::Append, vec![in_out(array()), plain(array()), int(), int()], void),
        "truncate" => (Intrinsic::Truncate, vec![in_out(array()), int()], void),
        "relocate" => (Intrinsic::Relocate, vec![in_out(array()), int(), int()], void),
        "narrowed" => (Intrinsic::Narrowed, vec![plain(array()), int(), int()], array()),
        "compacted" => (Intrinsic::Compacted, vec![plain(array())], array()),
        "compacted_text" => (Intrinsic::Compacted, vec![of(Type::STRING)], Known(Type::STRING)),
        "hash_seed" => (Intrinsic::HashSeed, Vec::new(), Known(Type::UINT)),
        "filled" => (Intrinsic::Filled, vec![int(), plain(any())], array()),
        "take" => (Intrinsic::Take, vec![in_out(any())], any()),
        "text_at" => (Intrinsic::TextAt, vec![of(Type::STRING), int()], Known(Type::CHAR)),
        "text_word" => (Intrinsic::TextWord, vec![of(Type::STRING), int()], Known(Type::UINT)),
        "text_head" => (Intrinsic::TextHead, vec![of(Type::STRING)], Known(Type::UINT)),
        "text_tail" => (Intrinsic::TextTail, vec![of(Type::STRING)], Known(Type::UINT)),
        "text_size" => (Intrinsic::TextSize, vec![of(Type::STRING)], Known(Type::INT)),
        "text_byte" => (Intrinsic::TextByte, vec![of(Type::STRING), int()], Known(Type::BYTE)),
        "text_push_ascii" => {
            (Intrinsic::TextPushAscii, vec![in_out(Known(Type::STRING)), of(Type::BYTE)], void)
        }
        "float_bits" => (Intrinsic::FloatBits, vec![of(Type::FLOAT)], Known(Type::UINT)),
        "f32_bits" => (Intrinsic::FloatBits, vec![of(Type::F32)], Known(Type::U32)),
        "float_from_bits" => from_bits(Type::UINT, Type::FLOAT),
        "f32_from_bits" => from_bits(Type::U32, Type::F32),
        "add_overflows" => overflows(Primitive::Add),
        "subtract_overflows" => overflows(Primitive::Subtract),
        "multiply_overflows" => overflows(Primitive::Multiply),
        "popcount" => (Intrinsic::Popcount, vec![plain(any())], Known(Type::INT)),
        "leading_zeros" => (Intrinsic::LeadingZeros, vec![plain(any())], Known(Type::INT)),
        "trailing_zeros" => (Intrinsic::TrailingZeros, vec![plain(any())], Known(Type::INT)),
        "rotate_left" => (Intrinsic::RotateLeft, vec![plain(any()), int()], any()),
        "multiply_high" => (Intrinsic::MultiplyHigh, vec![of(Type::UINT); 2], Known(Type::UINT)),
        _ => {
            let &(name, count) = MATH.iter().find(|(known, _)| *known == name)?;
            (Intrinsic::Math(name), vec![plain(any()); count], any())
        }
    };
    Some((intrinsic, Signature { type_parameter_count: 1, parameters, result: Some(result) }))
}

impl<'a> Body<'_, 'a> {
    /// The `place` of `intrinsic::unchecked(place)`.
    pub fn unchecked_operand(&self, syntax: &'a ast::Expr) -> Option<&'a ast::Expr> {
        let ast::ExprKind::Call { callee, arguments } = &syntax.kind else { return None };
        let (ast::ExprKind::Path(path), [operand]) = (&callee.kind, &arguments[..]) else {
            return None;
        };
        (matches!(self.names.meaning(path), Meaning::Intrinsic) && path.name.text == "unchecked")
            .then_some(operand)
    }

    pub(super) fn privileged_call(
        &mut self,
        whole: &'a ast::Expr,
        path: &'a ast::Path,
        arguments: &'a [ast::Expr],
        site: Site,
    ) -> Option<Expr> {
        let inputs = || arguments.iter().map(Input::Syntax).collect();
        let (name, span) = (path.name.text.as_str(), site.span);
        let meaning = self.names.meaning(path);
        if let Meaning::Runtime = meaning {
            let function = abi::function(name)?;
            let signature = self.runtime_signature(function);
            return Some(self.call_fixed(Callee::Runtime(function), &signature, inputs(), site));
        }
        let Meaning::Intrinsic = meaning else { return None };
        Some(match (name, arguments) {
            ("unchecked", [_]) => self.selection(whole),
            ("vacant", []) => self.vacant(site.hint.unwrap_or(Type::NEVER), span),
            ("zero", []) => match site.hint.unwrap_or(Type::NEVER) {
                ty if self.has_zero(ty) => node::zero(ty, span),
                ty => self.fail(errors::no_zero(&self.types.name(ty), span)),
            },
            // The sum of nothing: the zero value of a struct, which may have a `+`, and else 0.
            ("empty_sum", []) => match site.hint.unwrap_or(Type::NEVER) {
                ty if self.declaration_of(ty).is_some() && self.has_zero(ty) => {
                    node::zero(ty, span)
                }
                ty => self.operators().integer(0, Some(ty), span),
            },
            ("c_copy", [ast::Expr { kind: ast::ExprKind::InOut(value), .. }, rest @ ..]) => {
                let value = self.access(value);
                let rest = rest.iter().map(|argument| self.value(argument, None)).collect();
                match self.in_out_place(value) {
                    Some(value) => self.c_copy(value, rest, span),
                    None => node::invalid(span),
                }
            }
            ("hash", [value, seed]) => {
                let (value, seed) = (self.value(value, None), self.value(seed, Some(Type::UINT)));
                if value.ty == Type::NEVER { value } else { self.operators().hash(value, seed) }
            }
            (
                "show" | "show_quoted",
                [ast::Expr { kind: ast::ExprKind::InOut(text), .. }, value],
            ) => {
                let (text, value) = (self.access(text), self.expr(value, None));
                let (place, _) = self.in_out_place(text)?;
                self.operators().show(place, value, name == "show_quoted")
            }
            _ => {
                let (intrinsic, signature) = intrinsic_signature(name, span)?;
                let call =
                    self.call_fixed(Callee::Intrinsic(intrinsic), &signature, inputs(), site);
                if let (Intrinsic::Math(name), Type::F32) = (intrinsic, call.ty) {
                    self.reserve_symbol(&format!("{name}f"));
                }
                call
            }
        })
    }

    /// Reports an export that would replace a C function which only some programs call.
    fn reserve_symbol(&mut self, symbol: &str) {
        let functions = self.items.functions.iter().map(|function| function.syntax);
        let mut exports = functions.filter(|it| it.linkage == ast::Linkage::Export);
        if let Some(export) = exports.find(|it| it.name.text == symbol) {
            self.report(errors::reserved_symbol(&export.name));
        }
    }

    /// No value may have the type `Never`, not even a vacant one.
    fn vacant(&mut self, ty: Type, span: Span) -> Expr {
        match ty {
            Type::NEVER => {
                self.call_library(Known::Panic, vec![node::string("no value", span)], span)
            }
            _ => node::expr(ExprKind::Vacant, ty, span),
        }
    }

    fn runtime_signature(&mut self, function: &RuntimeFunction) -> Signature {
        let kinds = function.parameters.iter().filter(|&&kind| kind != Kind::Site);
        let parameters = kinds.map(|&kind| {
            let template = Template::Known(self.runtime_type(kind));
            if kind.is_in_out() { Parameter::in_out(template) } else { Parameter::plain(template) }
        });
        let parameters = parameters.collect();
        let result = Some(Template::Known(self.runtime_type(function.result)));
        Signature { type_parameter_count: 0, parameters, result }
    }

    fn runtime_type(&mut self, kind: Kind) -> Type {
        match kind {
            Kind::Int => Type::INT,
            Kind::Uint => Type::UINT,
            Kind::Float | Kind::FloatInOut => Type::FLOAT,
            Kind::Bool => Type::BOOL,
            Kind::Char => Type::CHAR,
            Kind::Text | Kind::TextInOut => Type::STRING,
            Kind::OptionalText => self.types.optional(Type::STRING),
            Kind::Bytes | Kind::BytesInOut => Type::BYTES,
            Kind::IntsInOut => self.types.array(Type::INT),
            Kind::Handle | Kind::HandleInOut => {
                self.types.intern(TypeKind::Function(Vec::new(), Type::VOID))
            }
            Kind::Site | Kind::Pointer => Type::C_POINTER,
            Kind::Void => Type::VOID,
            Kind::Never => Type::NEVER,
        }
    }
}
