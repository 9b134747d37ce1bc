//! Operators, chosen among the rows of the program's rule set.

use super::Generator;
use crate::differential::ast::{Expr, Kind};
use crate::differential::operators::{
    ARITHMETIC, COMPARISONS, OTHER_OPERATORS, Rules, UNARY_OPERATORS, is_sequence,
};
use crate::differential::types::{SIMPLE_TYPES, Type};

#[derive(Clone)]
pub(super) struct Row {
    operator: &'static str,
    left: Type,
    right: Type,
    result: Type,
}

impl Generator {
    pub(super) fn collect_rows(&mut self) {
        let mut types = SIMPLE_TYPES.to_vec();
        types.extend(self.known_types().into_iter().filter(|ty| !ty.is_simple()));
        let (rules, declarations) = (self.program.rules, &self.program.declarations);
        for &operator in ARITHMETIC.iter().chain(&COMPARISONS).chain(&OTHER_OPERATORS) {
            for (left, right) in types.iter().flat_map(|a| types.iter().map(move |b| (a, b))) {
                if let Some(result) = rules.binary(declarations, operator, left, right) {
                    self.rows.push(Row {
                        operator,
                        left: left.clone(),
                        right: right.clone(),
                        result,
                    });
                }
            }
        }
    }

    /// A row that passes `test`. Mixed rows far outnumber the others, so they are often left out.
    fn row(&self, test: impl Fn(&Row) -> bool) -> Option<Row> {
        let mixes = self.random.chance(if self.scope.plain { 15 } else { 45 });
        let is_common = |row: &&Row| match row.left.element() {
            Some(element) => row.right == row.left || row.right == *element,
            None => {
                row.left == row.right
                    && (row.left == Type::Int || row.left == row.result || !row.left.is_scalar())
            }
        };
        let rows = || self.rows.iter().filter(|row| test(row));
        let common = self.random.choose(rows().filter(is_common)).filter(|_| !mixes);
        common.or_else(|| self.random.choose(rows())).cloned()
    }

    /// An operand. Counts and divisors are mostly small and positive.
    fn right_operand(&mut self, row: &Row, depth: usize) -> Expr {
        let is_count = matches!(row.operator, "<<" | ">>" | "/" | "//" | "%")
            || (row.operator == "*" && is_sequence(&row.left));
        if is_count && row.right.is_integer() && self.random.chance(70) {
            return Kind::Integer(self.random.between(1, 3).into()).leaf(&row.right);
        }
        self.expression(&row.right, depth)
    }

    fn apply(&mut self, row: &Row, left: Expr, depth: usize) -> Expr {
        Kind::Binary(row.operator).of(&row.result, vec![left, self.right_operand(row, depth)])
    }

    pub(super) fn binary(&mut self, ty: &Type, depth: usize) -> Option<Expr> {
        let row = self.row(|row| row.result == *ty)?;
        let left = self.expression(&row.left, depth);
        Some(self.apply(&row, left, depth))
    }

    /// `value op ..`, with the type of `value`.
    pub(super) fn continued(&mut self, value: Expr) -> Option<Expr> {
        let row = self.row(|row| row.left == value.ty && row.result == value.ty)?;
        Some(self.apply(&row, value, 1))
    }

    /// `place op= ..`
    pub(super) fn updated(&mut self, place: Expr, depth: usize) -> Option<Expr> {
        let row = self.row(|row| {
            row.left == place.ty && row.result == place.ty && ARITHMETIC.contains(&row.operator)
        })?;
        Some(place.update(row.operator, self.right_operand(&row, depth)))
    }

    pub(super) fn unary(&mut self, ty: &Type, depth: usize) -> Option<Expr> {
        let operator = self.random.pick(&UNARY_OPERATORS);
        let gives =
            |operand: &&Type| self.program.rules.unary(operator, operand).as_ref() == Some(ty);
        let operand = self.random.choose(SIMPLE_TYPES.iter().chain([&Type::Any]).filter(gives))?;
        let is_known = *operand != Type::Any || self.palette.contains(operand);
        is_known.then(|| Kind::Unary(operator).of(ty, vec![self.expression(operand, depth)]))
    }

    /// `&&`, `||`, `!`, `?` or a chain of comparisons.
    pub(super) fn logic(&mut self, ty: &Type, depth: usize) -> Option<Expr> {
        let rules = self.program.rules;
        let operand = match rules {
            Rules::Strict => self.random.pick(&[Type::Bool, Type::Int, Type::Byte]),
            _ if self.random.chance(60) => Type::Bool,
            _ => self.truthful_type(),
        };
        let connective = self.random.pick(&[Kind::And, Kind::Or]);
        let chains = matches!(rules, Rules::Standard | Rules::Strict | Rules::Math);
        let (kind, operands) = match (self.random.below(8), ty, rules) {
            (0, Type::Bool, _) => (Kind::Not, vec![operand]),
            (1, Type::Bool, _) => (Kind::IsPresent, vec![operand.optional()?]),
            (2, Type::Bool, _) if chains => (Kind::Chain, vec![Type::Int; 3]),
            (_, _, Rules::Loose)
                if self.program.declarations.is_printable(ty) && ty.widened() == *ty =>
            {
                (connective, vec![ty.clone(); 2])
            }
            (_, Type::Bool, Rules::Script) => return None,
            (_, Type::Int, Rules::Script) | (_, Type::Bool, _) => {
                (connective, vec![operand, Type::Bool])
            }
            _ => return None,
        };
        Some(self.compose(kind, ty, &operands, depth))
    }

    /// Something to branch on: mostly a comparison, but any type has a truth.
    pub(super) fn condition(&mut self, depth: usize) -> Expr {
        if self.random.chance(25) {
            let ty = self.truthful_type();
            let value = self.expression(&ty, depth);
            if !matches!(value.kind, Kind::Assign | Kind::Update(_)) {
                return value;
            }
        }
        let row = self.row(|row| COMPARISONS.contains(&row.operator)).expect("`int < int`");
        let left = self.expression(&row.left, depth);
        self.apply(&row, left, depth)
    }

    /// Compares two `int`s. The type of the answer depends on the rule set.
    pub(super) fn compare(&self, left: Expr, operator: &'static str, right: Expr) -> Expr {
        let (rules, declarations) = (self.program.rules, &self.program.declarations);
        let ty = rules.binary(declarations, operator, &Type::Int, &Type::Int).expect("a row");
        Kind::Binary(operator).of(&ty, vec![left, right])
    }

    /// `condition && ..`, as in a search that stops at some element.
    pub(super) fn conjunction(&mut self, condition: Expr) -> Expr {
        let other = self.expression(&Type::Bool, 1);
        let ty = if self.program.rules == Rules::Script { Type::Int } else { Type::Bool };
        Kind::And.of(&ty, vec![condition, other])
    }

    fn truthful_type(&self) -> Type {
        let ty = self.some_type();
        if matches!(ty, Type::Function(..)) { Type::Bool } else { ty }
    }
}
