//! How C passes values: the System V convention for x86-64, and AAPCS64 for AArch64.
//!
//! LLVM gives scalars their registers and stack slots. It is up to a front end to turn a struct
//! into scalars or an address, and on x86-64 to see that it is never split between the two places.

use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::types::{AnyType, ArrayType, BasicType, BasicTypeEnum, FunctionType};

use crate::codegen::attributes::kind;
use crate::codegen::layout::WORD;
use crate::codegen::unit::Unit;
use crate::tree::{CSignature, CStruct, CType, Form};
use crate::types::Type;

/// The registers that System V has for arguments.
const INTEGER_REGISTERS: usize = 6;
const VECTOR_REGISTERS: usize = 8;
/// Both conventions keep a larger struct in memory, unless AAPCS64 finds it all floats.
const LARGEST_IN_REGISTERS: u64 = 2 * WORD;
const MOST_FLOAT_MEMBERS: u64 = 4;

pub(super) enum Passing<'ctx> {
    Nothing,
    Scalar(BasicTypeEnum<'ctx>),
    /// The bytes of a struct, read as these types from one word after another.
    Parts(Vec<BasicTypeEnum<'ctx>>),
    /// The address of a struct, which LLVM copies to the stack.
    Stacked(ArrayType<'ctx>),
    /// The address of a copy of a struct, or of room for it if it is the result.
    Addressed(ArrayType<'ctx>),
}

/// How each value of one signature is passed.
pub(super) struct Plan<'ctx> {
    pub parameters: Vec<Passing<'ctx>>,
    pub result: Passing<'ctx>,
}

/// Each number in a struct, or `None` for a pointer, with its offset.
fn members(record: &CStruct, start: u64) -> Vec<(Option<Type>, u64)> {
    let of_field = record.fields.iter().flat_map(|field| match &field.ty.form {
        Form::Struct(inner) => members(inner, start + field.offset),
        _ => vec![(field.ty.number(), start + field.offset)],
    });
    of_field.collect()
}

impl<'ctx> Unit<'_, 'ctx> {
    fn is_x86_64(&self) -> bool {
        self.module.get_triple().as_str().to_bytes().starts_with(b"x86_64")
    }

    pub(super) fn plan(&self, signature: &CSignature) -> Plan<'ctx> {
        let result = self.passing(&signature.result);
        let parameters = signature.parameters.iter().map(|parameter| match parameter.is_in_out {
            true => Passing::Scalar(self.pointer_type().into()),
            false => self.passing(&parameter.ty),
        });
        let mut plan = Plan { parameters: parameters.collect(), result };
        if self.is_x86_64() {
            self.share_out_registers(&mut plan, signature);
        }
        plan
    }

    fn passing(&self, c: &CType) -> Passing<'ctx> {
        match &c.form {
            _ if c.ty == Type::VOID => Passing::Nothing,
            Form::Struct(record) => {
                let parts = match self.is_x86_64() {
                    true => self.system_v_parts(record),
                    false => self.aapcs_part(record).map(|part| vec![part]),
                };
                parts.map_or_else(|| Passing::Addressed(self.words(record.size)), Passing::Parts)
            }
            _ => Passing::Scalar(self.c_scalar_type(in_register(c))),
        }
    }

    /// A word goes in a vector register if it holds only floats.
    fn system_v_parts(&self, record: &CStruct) -> Option<Vec<BasicTypeEnum<'ctx>>> {
        let members = (record.size <= LARGEST_IN_REGISTERS).then(|| members(record, 0))?;
        let part = |word| {
            let mut within = members.iter().filter(|(_, offset)| offset / WORD == word);
            let is_vector = within.all(|(number, _)| number.is_some_and(Type::is_float));
            self.c_scalar_type(Some(if is_vector { Type::FLOAT } else { Type::INT }))
        };
        Some((0..record.size.div_ceil(WORD)).map(part).collect())
    }

    /// LLVM keeps an array together: all of it in registers, or all on the stack.
    fn aapcs_part(&self, record: &CStruct) -> Option<BasicTypeEnum<'ctx>> {
        let members = (record.size <= MOST_FLOAT_MEMBERS * WORD).then(|| members(record, 0))?;
        let (first, count) = (members[0].0, members.len() as u64);
        let is_uniform =
            first.is_some_and(Type::is_float) && members.iter().all(|it| it.0 == first);
        if is_uniform && count <= MOST_FLOAT_MEMBERS {
            return Some(self.c_scalar_type(first).array_type(count as u32).into());
        }
        (record.size <= LARGEST_IN_REGISTERS).then(|| self.words(record.size).into())
    }

    /// A struct that the remaining registers cannot hold goes on the stack, and leaves them to
    /// later arguments.
    fn share_out_registers(&self, plan: &mut Plan<'ctx>, signature: &CSignature) {
        let for_result = usize::from(matches!(plan.result, Passing::Addressed(_)));
        let (mut integers, mut vectors) = (INTEGER_REGISTERS - for_result, VECTOR_REGISTERS);
        for (passing, parameter) in plan.parameters.iter_mut().zip(&signature.parameters) {
            let parts = self.passed_types(passing);
            let floats = parts.iter().filter(|part| part.is_float_type()).count();
            let left = integers.checked_sub(parts.len() - floats).zip(vectors.checked_sub(floats));
            match (&passing, left) {
                (Passing::Addressed(_), _) | (Passing::Parts(_), None) => {
                    *passing = Passing::Stacked(self.words(parameter.ty.size()));
                }
                (_, left) => (integers, vectors) = left.unwrap_or((integers, vectors)),
            }
        }
    }

    /// Room for `size` bytes, in whole words.
    pub(super) fn words(&self, size: u64) -> ArrayType<'ctx> {
        self.context.i64_type().array_type(size.div_ceil(WORD) as u32)
    }

    /// The type of a number, or else of a pointer.
    pub(super) fn c_scalar_type(&self, number: Option<Type>) -> BasicTypeEnum<'ctx> {
        number.map_or(self.pointer_type().into(), |number| self.layout(number).llvm)
    }

    fn passed_types(&self, passing: &Passing<'ctx>) -> Vec<BasicTypeEnum<'ctx>> {
        match passing {
            Passing::Nothing => Vec::new(),
            Passing::Scalar(ty) => vec![*ty],
            Passing::Parts(parts) => parts.clone(),
            Passing::Stacked(_) | Passing::Addressed(_) => vec![self.pointer_type().into()],
        }
    }

    pub(super) fn returned_type(&self, plan: &Plan<'ctx>) -> Option<BasicTypeEnum<'ctx>> {
        match (&plan.result, &self.passed_types(&plan.result)[..]) {
            (Passing::Addressed(_), _) | (_, []) => None,
            (_, [only]) => Some(*only),
            (_, several) => Some(self.context.struct_type(several, false).into()),
        }
    }

    /// What LLVM takes as parameters: the address for the result, if any, and then `count` of C's.
    fn incoming<'p>(plan: &'p Plan<'ctx>, count: usize) -> impl Iterator<Item = &'p Passing<'ctx>> {
        let result = Some(&plan.result).filter(|result| matches!(result, Passing::Addressed(_)));
        result.into_iter().chain(&plan.parameters[..count])
    }

    /// The type of a function that has `...` after `fixed` parameters, if that is given.
    pub(super) fn c_function_type(
        &self,
        plan: &Plan<'ctx>,
        fixed: Option<usize>,
    ) -> FunctionType<'ctx> {
        let incoming = Self::incoming(plan, fixed.unwrap_or(plan.parameters.len()));
        let parameters = incoming.flat_map(|passing| self.passed_types(passing));
        let parameters: Vec<_> = parameters.map(Into::into).collect();
        match self.returned_type(plan) {
            Some(result) => result.fn_type(&parameters, fixed.is_some()),
            None => self.context.void_type().fn_type(&parameters, fixed.is_some()),
        }
    }

    /// On x86-64 a variadic function must be told how many vector registers carry arguments. A
    /// declaration may name just the parameters that it uses, so every C function is told.
    pub(super) fn callee_type(
        &self,
        plan: &Plan<'ctx>,
        fixed: Option<usize>,
    ) -> FunctionType<'ctx> {
        self.c_function_type(plan, fixed.or(self.is_x86_64().then_some(plan.parameters.len())))
    }

    /// The attributes that are part of the convention, each with the position of its parameter.
    pub(super) fn c_attributes(&self, plan: &Plan<'ctx>) -> Vec<(AttributeLoc, Attribute)> {
        let typed = |name, ty: &ArrayType| {
            self.context.create_type_attribute(kind(name), ty.as_any_type_enum())
        };
        let (mut attributes, mut index) = (Vec::new(), 0);
        if let Passing::Addressed(room) = &plan.result {
            attributes.push((AttributeLoc::Param(0), typed("sret", room)));
        }
        for passing in Self::incoming(plan, plan.parameters.len()) {
            if let Passing::Stacked(room) = passing {
                attributes.push((AttributeLoc::Param(index), typed("byval", room)));
                attributes.push((AttributeLoc::Param(index), self.attribute("align", WORD)));
            }
            index += self.passed_types(passing).len() as u32;
        }
        attributes
    }
}

/// The number that a register holds for `c`. Some C compilers count on a small one being extended
/// to 32 bits, and others do not extend it: so this side always extends, and always truncates.
pub(super) fn in_register(c: &CType) -> Option<Type> {
    c.number().map(|number| if number.bits() < Type::I32.bits() { Type::I32 } else { number })
}
