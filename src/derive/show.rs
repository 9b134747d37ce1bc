//! Printed forms.

use crate::operators::{Builder, Piece, Quoting};
use crate::resolve::Known;
use crate::tree::{Expr, LocalId};
use crate::types::{Type, TypeKind};

/// The first parameter of a function that appends.
const TEXT: LocalId = LocalId(0);

impl Builder<'_> {
    pub(super) fn write_show(&mut self, value: &Expr, quoting: Quoting) -> Expr {
        let text = self.place(TEXT);
        match self.kind(value.ty) {
            TypeKind::Array(Type::NEVER) => self.show_text("[]"),
            TypeKind::Map(Type::NEVER, _) => self.show_text("{}"),
            TypeKind::Array(_) => self.append_by_library(Known::ArrayShow, text, value.clone()),
            TypeKind::Map(..) => self.append_by_library(Known::MapShow, text, value.clone()),
            TypeKind::Any => {
                self.by_held_type(value, Type::VOID, |b, held| b.show(text.clone(), held, quoting))
            }
            TypeKind::Optional(_) => {
                let present = self.show(text, self.payload(value.clone()), quoting);
                let absent = self.show_text("null");
                self.choose(self.is_present(value.clone()), present, absent)
            }
            TypeKind::Struct(nominal) => self.show_struct(&nominal.name, value),
            TypeKind::Enum(_) => {
                let cases = self.variant_cases(value, |b, variant, parts| {
                    let name = b.types.variants(value.ty)[variant].name.clone();
                    Some(match parts.is_empty() {
                        true => b.show_text(&name),
                        false => b.show_list(&format!("{name}("), unlabelled(parts), ")"),
                    })
                });
                self.branch(cases, self.zero(Type::VOID), Type::VOID)
            }
            _ => {
                let members = self.fields(value);
                let close = if members.len() == 1 { ",)" } else { ")" };
                self.show_list("(", unlabelled(members), close)
            }
        }
    }

    fn show_struct(&mut self, name: &str, value: &Expr) -> Expr {
        let labels = self.types.fields(value.ty).iter().map(|field| format!("{}: ", field.name));
        let fields: Vec<(String, Expr)> = labels.zip(self.fields(value)).collect();
        match fields.is_empty() {
            true => self.show_text(&format!("{name} {{}}")),
            false => self.show_list(&format!("{name} {{ "), fields, " }"),
        }
    }

    /// Shows values, each after its label, between `open` and `close`.
    fn show_list(&mut self, open: &str, items: Vec<(String, Expr)>, close: &str) -> Expr {
        if items.is_empty() {
            return self.show_text(&format!("{open}{close}"));
        }
        let mut steps = Vec::new();
        for (position, (label, item)) in items.into_iter().enumerate() {
            let before = if position == 0 { open } else { ", " };
            steps.push(self.show_text(&format!("{before}{label}")));
            steps.push(self.show(self.place(TEXT), item, Quoting::Quoted));
        }
        steps.push(self.show_text(close));
        self.statements(steps)
    }

    fn show_text(&mut self, text: &str) -> Expr {
        self.show(self.place(TEXT), self.string(text), Quoting::Bare)
    }

    pub(super) fn write_printed_form(&mut self, value: &Expr) -> Expr {
        self.text(vec![Piece::Field(value.clone(), None)])
    }

    pub(super) fn write_join(&mut self, text: &Expr, value: &Expr) -> Expr {
        let append = self.push(self.place(TEXT), Piece::Field(value.clone(), None));
        self.sequence([append], text.clone())
    }
}

fn unlabelled(items: Vec<Expr>) -> Vec<(String, Expr)> {
    items.into_iter().map(|item| (String::new(), item)).collect()
}
