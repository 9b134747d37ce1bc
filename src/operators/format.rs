//! The format of an f-string field: its digits, then their sign and commas, then the padding.

use super::{Builder, Operators, Piece, Quoting, errors};
use crate::source::Span;
use crate::syntax::ast::{Alignment, Count, Format, Radix};
use crate::tree::{Expr, Mode, Place};
use crate::types::Type;

/// The decimals of `e` where no precision is given, as in C and Python.
const EXPONENT_DECIMALS: i64 = 6;

impl Operators<'_> {
    /// The text of a field whose width or precision is computed. `counts` has an `int` for each.
    pub fn formatted(
        &mut self,
        value: Expr,
        format: Format,
        counts: Vec<Expr>,
        span: Span,
    ) -> Expr {
        let builder = self.at(span);
        let operands = [value].into_iter().chain(counts);
        let (saves, mut held): (Vec<_>, Vec<_>) = operands.map(|it| builder.hold(it)).unzip();
        let text = builder.built(|b, text| b.append_formatted(text, held.remove(0), format, held));
        builder.sequence(saves, text)
    }
}

impl Builder<'_> {
    /// The string that `append` makes of an empty one.
    fn built(&mut self, append: impl FnOnce(&mut Self, Place) -> Expr) -> Expr {
        let text = self.local(None, Type::STRING, Mode::Mutable);
        let steps = [self.set(text, self.string("")), append(self, self.place(text))];
        self.sequence(steps, self.read(text, Type::STRING))
    }

    /// `computed` has the counts that the format leaves open. They may be read more than once.
    pub(super) fn append_formatted(
        &mut self,
        target: Place,
        value: Expr,
        format: Format,
        computed: Vec<Expr>,
    ) -> Expr {
        if let Some(error) = errors::bad_format(self.types, value.ty, format) {
            if !self.is_unknown(&[value.ty]) {
                self.report(error);
            }
            return value;
        }
        let mut computed = computed.into_iter();
        let [width, decimals] = [format.width, format.precision].map(|count| match count? {
            Count::Fixed(count) => Some(self.int(count.into())),
            Count::Computed => computed.next(),
        });
        let Some(width) = width else {
            return self.append_marked(target, value, format, decimals, self.int(0));
        };
        let (fill, alignment) = padding(format, value.ty);
        let field = if value.ty.is_number() {
            // Leading zeros get commas too, as in `0,001`, so they are added with the digits.
            let filled = if format.zeros && format.thousands { width.clone() } else { self.int(0) };
            self.built(|b, text| b.append_marked(text, value, format, decimals, filled))
        } else {
            self.text(vec![Piece::Field(value, None)])
        };
        let arguments = vec![field, width, self.char(fill), self.char(alignment)];
        self.append_by_runtime("text_append_padded", target, arguments)
    }

    /// Appends the digits with any `+` and commas. Zeros bring it to the width `filled`.
    fn append_marked(
        &mut self,
        target: Place,
        value: Expr,
        format: Format,
        decimals: Option<Expr>,
        filled: Expr,
    ) -> Expr {
        if !format.plus && !format.thousands {
            return self.append_digits(target, value, format, decimals);
        }
        let digits = self.built(|b, text| b.append_digits(text, value, format, decimals));
        let arguments = vec![digits, self.bool(format.plus), self.bool(format.thousands), filled];
        self.append_by_runtime("text_append_marked", target, arguments)
    }

    fn append_digits(
        &mut self,
        target: Place,
        value: Expr,
        format: Format,
        decimals: Option<Expr>,
    ) -> Expr {
        let (function, arguments) = match (format.radix, decimals) {
            (Some(radix), _) => {
                ("text_append_radix", vec![self.bits_of(value), self.char(letter(radix))])
            }
            (None, decimals) if format.exponent => {
                let decimals = decimals.unwrap_or_else(|| self.int(EXPONENT_DECIMALS));
                ("text_append_exponent", vec![self.scalar(value, Type::FLOAT), decimals])
            }
            // A `float` would round a large integer.
            (None, Some(decimals)) if value.ty.is_integer() => {
                let whole = self.show(target.clone(), value, Quoting::Bare);
                let zeros = self.append_by_runtime("text_append_decimals", target, vec![decimals]);
                return self.statements(vec![whole, zeros]);
            }
            (None, Some(decimals)) => {
                ("text_append_fixed", vec![self.scalar(value, Type::FLOAT), decimals])
            }
            (None, None) => return self.show(target, value, Quoting::Bare),
        };
        self.append_by_runtime(function, target, arguments)
    }

    /// The bits of an integer, in its own width.
    fn bits_of(&self, value: Expr) -> Expr {
        let is_counterpart =
            |ty: &&Type| ty.is_integer() && !ty.is_signed() && ty.bits() == value.ty.bits();
        let unsigned = *Type::NUMBERS.iter().find(is_counterpart).expect("one of each width");
        self.scalar(self.scalar(value, unsigned), Type::UINT)
    }
}

/// The fill and the alignment, as the runtime takes them.
fn padding(format: Format, ty: Type) -> (char, char) {
    match format.alignment {
        _ if format.zeros && ty.is_number() => ('0', '='),
        None if format.zeros => ('0', '>'),
        Some(Alignment::Center) => (format.fill, '^'),
        Some(Alignment::Right) => (format.fill, '>'),
        None if ty.is_number() => (format.fill, '>'),
        Some(Alignment::Left) | None => (format.fill, '<'),
    }
}

fn letter(radix: Radix) -> char {
    match radix {
        Radix::Binary => 'b',
        Radix::Octal => 'o',
        Radix::Hex => 'x',
        Radix::UpperHex => 'X',
    }
}
