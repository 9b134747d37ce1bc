//! The way from a variable to one of its parts, as a parallel loop sees it.

use crate::source::Span;
use crate::tree::{Expr, ExprKind, Local, LocalId, Place, Step, node};
use crate::types::{Type, TypeKind, Types};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path {
    pub root: LocalId,
    pub selectors: Vec<Selector>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selector {
    Field(usize),
    Payload { variant: usize, index: usize },
    Present,
    Element(Index),
    Entry,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Index {
    /// The loop's index.
    Own,
    /// A variable from outside the loop.
    Outer(LocalId),
    Literal(u64),
    Other,
}

/// Tells what kind of index an expression is.
pub type Classify<'c> = &'c dyn Fn(&Expr) -> Index;

impl Path {
    /// What `expr` reads, if it is a variable or a part of one.
    pub fn of(expr: &Expr, classify: Classify) -> Option<Path> {
        let (base, selector) = match expr.kind {
            ExprKind::Local(root) => return Some(Path { root, selectors: Vec::new() }),
            ExprKind::Field(ref base, index) => (base, Selector::Field(index)),
            ExprKind::Payload { ref value, variant, index } => {
                (value, Selector::Payload { variant, index })
            }
            ExprKind::Unwrap { ref optional, .. } => (optional, Selector::Present),
            ExprKind::Element { ref array, ref index, .. } => {
                (array, Selector::Element(classify(index)))
            }
            _ => return None,
        };
        let mut path = Path::of(base, classify)?;
        path.selectors.push(selector);
        Some(path)
    }

    pub fn of_place(place: &Place, classify: Classify) -> Path {
        let selectors = place.steps.iter().map(|step| match *step {
            Step::Field(index) => Selector::Field(index),
            Step::Payload { variant, index } => Selector::Payload { variant, index },
            Step::Unwrap => Selector::Present,
            Step::Element { ref index, .. } => Selector::Element(classify(index)),
            Step::Entry { .. } => Selector::Entry,
        });
        Path { root: place.local, selectors: selectors.collect() }
    }

    pub fn prefix(&self, length: usize) -> Path {
        Path { root: self.root, selectors: self.selectors[..length].to_vec() }
    }

    pub fn starts_with(&self, other: &Path) -> bool {
        self.root == other.root && self.selectors.starts_with(&other.selectors)
    }

    /// The start of the path that leads to the same place in every iteration. Each such place counts
    /// as a variable of its own, since a name that `&` binds is one.
    pub fn variable(&self) -> Path {
        let varies = |it: &Selector| {
            matches!(it, Selector::Entry | Selector::Element(Index::Own | Index::Other))
        };
        self.prefix(self.selectors.iter().take_while(|it| !varies(it)).count())
    }

    /// Whether their variables may have a part in common. Any two indices may be equal.
    pub fn overlaps(&self, other: &Path) -> bool {
        let (first, second) = (self.variable(), other.variable());
        let are_apart = |pair: (&Selector, &Selector)| match pair {
            (Selector::Field(a), Selector::Field(b)) => a != b,
            (
                a @ Selector::Payload { variant, .. },
                b @ Selector::Payload { variant: same, .. },
            ) => variant == same && a != b,
            _ => false,
        };
        self.root == other.root && !first.selectors.iter().zip(&second.selectors).any(are_apart)
    }

    /// The longest path that both start with. They have one root.
    pub fn common_start(&self, other: &Path) -> Path {
        self.prefix(self.selectors.iter().zip(&other.selectors).take_while(|(a, b)| a == b).count())
    }

    /// The variable, if this leads to or through its own element.
    pub fn own_array(&self) -> Option<Path> {
        let is_own = |it: &Path| {
            self.selectors.get(it.selectors.len()) == Some(&Selector::Element(Index::Own))
        };
        Some(self.variable()).filter(is_own)
    }

    /// Reads the path without checks. It has no index that varies.
    pub fn read(&self, locals: &[Local], types: &Types, span: Span) -> Expr {
        let root = node::local(self.root, locals[self.root.0 as usize].ty, span);
        self.selectors.iter().fold(root, |base, &selector| {
            let (whole, base) = (base.ty, Box::new(base));
            let (kind, ty) = match selector {
                Selector::Field(index) => {
                    (ExprKind::Field(base, index), Some(types.fields(whole)[index].ty))
                }
                Selector::Payload { variant, index } => {
                    let ty = types.variants(whole)[variant].payload[index];
                    (ExprKind::Payload { value: base, variant, index }, Some(ty))
                }
                Selector::Present => {
                    (ExprKind::Unwrap { optional: base, checked: false }, types.present(whole))
                }
                Selector::Element(index) => {
                    let index = Box::new(index.read(locals, span));
                    (ExprKind::Element { array: base, index, checked: false }, types.element(whole))
                }
                Selector::Entry => unreachable!("a key varies"),
            };
            node::expr(kind, ty.expect("the path was checked"), span)
        })
    }

    /// The name of the variable, as in `grid` or `stats.total`.
    pub fn name(&self, locals: &[Local], types: &Types) -> String {
        let root = &locals[self.root.0 as usize];
        let (mut names, mut ty) = (Vec::from_iter(root.name.as_deref()), root.ty);
        for selector in &self.selectors {
            let (
                &Selector::Field(index),
                TypeKind::Struct(_) | TypeKind::Tuple(_) | TypeKind::Closure(_),
            ) = (selector, types.kind(ty))
            else {
                break;
            };
            names.push(&types.fields(ty)[index].name);
            ty = types.fields(ty)[index].ty;
        }
        names.join(".")
    }
}

impl Index {
    pub fn read(self, locals: &[Local], span: Span) -> Expr {
        match self {
            Index::Outer(id) => node::local(id, locals[id.0 as usize].ty, span),
            Index::Literal(bits) => node::integer(bits, Type::INT, span),
            Index::Own | Index::Other => unreachable!("this index varies"),
        }
    }
}
