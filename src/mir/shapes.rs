//! What the back end needs to know about each type: whether it is boxed, counted or deep.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::{Function, Local, Operand, Place, Projection};
use crate::types::{Type, TypeKind, Types};

pub struct Shapes {
    pub types: Types,
    boxed: Vec<bool>,
    counted: Vec<bool>,
    deep: Vec<bool>,
}

impl Shapes {
    pub fn new(types: Types) -> Shapes {
        let none = vec![false; types.all().count()];
        let mut shapes = Shapes { types, boxed: none.clone(), counted: none.clone(), deep: none };
        // Boxing the enums often breaks a cycle, and then its structs can stay inline.
        shapes.box_cycles(|kind| matches!(kind, TypeKind::Enum(_)));
        shapes.box_cycles(|kind| matches!(kind, TypeKind::Struct(_)));
        shapes.classify();
        shapes
    }

    /// Whether values of this struct or enum live on the heap, because they can contain themselves.
    pub fn is_boxed(&self, ty: Type) -> bool {
        self.boxed[ty.index()]
    }

    /// Whether copying or dropping a value changes any reference count.
    pub fn is_counted(&self, ty: Type) -> bool {
        self.counted[ty.index()]
    }

    /// Whether values can nest without limit, so that dropping one must not simply recurse.
    pub fn is_deep(&self, ty: Type) -> bool {
        self.deep[ty.index()]
    }

    pub fn projected_type(&self, ty: Type, projection: Projection) -> Type {
        match projection {
            Projection::Field { index, .. } => self.types.fields(ty)[index].ty,
            Projection::Payload { variant, index, .. } => {
                self.types.variants(ty)[variant].payload[index]
            }
            Projection::Element(_) => self.element(ty),
            Projection::Present => self.types.present(ty).expect("only optionals are unwrapped"),
        }
    }

    pub fn element(&self, array: Type) -> Type {
        self.types.element(array).expect("only arrays have elements")
    }

    pub fn place_type(&self, function: &Function, place: &Place) -> Type {
        let root = function.variable(place.local).ty;
        place.path.iter().fold(root, |ty, &step| self.projected_type(ty, step))
    }

    pub fn operand_type(&self, function: &Function, operand: &Operand) -> Type {
        match operand {
            Operand::Constant(constant) => constant.ty(),
            Operand::Copy(place) | Operand::Move(place) => self.place_type(function, place),
        }
    }

    pub fn is_map(&self, function: &Function, place: &Place) -> bool {
        matches!(self.types.kind(self.place_type(function, place)), TypeKind::Map(..))
    }

    /// The step to each field of a boxed struct, or of one variant of a boxed enum.
    pub fn parts_of_box(&self, ty: Type, variant: Option<usize>) -> Vec<Projection> {
        let boxed = true;
        match variant {
            Some(variant) => (0..self.types.variants(ty)[variant].payload.len())
                .map(|index| Projection::Payload { variant, index, boxed })
                .collect(),
            None => (0..self.types.fields(ty).len())
                .map(|index| Projection::Field { index, boxed })
                .collect(),
        }
    }

    /// Whether `function` is a closure, and `local` the record of the variables that it captured.
    pub fn holds_captures(&self, function: &Function, local: Local) -> bool {
        let variable = function.variable(local);
        local.0 < function.parameter_count
            && variable.name.is_none()
            && matches!(self.types.kind(variable.ty), TypeKind::Closure(_))
    }

    /// Groups of types that contain each other, parts before wholes, and whether each is a cycle.
    /// The parts of a type are followed only where `follow` says so.
    fn components(&self, follow: impl Fn(Type) -> bool) -> Vec<(Vec<Type>, bool)> {
        let mut graph = DiGraph::<Type, ()>::new();
        self.types.all().for_each(|ty| _ = graph.add_node(ty));
        for ty in self.types.all().filter(|&ty| follow(ty)) {
            for part in self.types.held(ty) {
                graph.add_edge(NodeIndex::new(ty.index()), NodeIndex::new(part.index()), ());
            }
        }
        let describe = |nodes: Vec<NodeIndex>| {
            let cyclic = nodes.len() > 1 || graph.contains_edge(nodes[0], nodes[0]);
            (nodes.iter().map(|&node| graph[node]).collect(), cyclic)
        };
        kosaraju_scc(&graph).into_iter().map(describe).collect()
    }

    fn box_cycles(&mut self, candidate: impl Fn(&TypeKind) -> bool) {
        let inline = |ty: Type| !self.is_boxed(ty) && self.types.element(ty).is_none();
        for (members, cyclic) in self.components(inline) {
            for ty in members.into_iter().filter(|_| cyclic) {
                self.boxed[ty.index()] = candidate(self.types.kind(ty));
            }
        }
    }

    fn classify(&mut self) {
        for (members, cyclic) in self.components(|_| true) {
            for ty in members {
                let (kind, parts) = (self.types.kind(ty), self.types.held(ty));
                let opaque = matches!(kind, TypeKind::Any | TypeKind::Function(..));
                let deep = cyclic || opaque || parts.iter().any(|&part| self.is_deep(part));
                let buffer = matches!(kind, TypeKind::String | TypeKind::Array(_));
                let counted = deep || buffer || parts.iter().any(|&part| self.is_counted(part));
                self.deep[ty.index()] = deep;
                self.counted[ty.index()] = counted;
            }
        }
    }
}
