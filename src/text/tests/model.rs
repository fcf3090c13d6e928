//! A document kept as the reader emitted it, and the plain answers that follow from that.

use crate::error::Result;
use crate::label::{Label, LabelKind};
use crate::read::{Format, Role, Sink, Source};

/// Each piece with the number of steps before it, and each node in preorder.
pub(super) struct Model {
    pub pieces: Vec<(u32, Role, Vec<u8>)>,
    pub nodes: Vec<ModelNode>,
    open: Vec<usize>,
    steps: u32,
}

pub(super) struct ModelNode {
    label: Label<'static>,
    pub entered: u32,
    pub left: u32,
}

impl Model {
    pub fn record(read: impl FnOnce(&mut Self)) -> Self {
        let (pieces, nodes, open, steps) = Default::default();
        let mut model = Self {
            pieces,
            nodes,
            open,
            steps,
        };
        model.enter(Label::ROOT).unwrap();
        read(&mut model);
        model.leave().unwrap();
        model
    }

    fn pieces_of(&self, node: &ModelNode) -> impl Iterator<Item = (Role, &[u8])> {
        let steps = node.entered + 1..=node.left;
        let within = self
            .pieces
            .iter()
            .filter(move |(step, ..)| steps.contains(step));
        within.map(|(_, role, bytes)| (*role, &bytes[..]))
    }

    pub fn source(&self, node: &ModelNode) -> Vec<u8> {
        self.pieces_of(node)
            .flat_map(|(_, bytes)| bytes.to_vec())
            .collect()
    }

    pub fn value(&self, node: &ModelNode, source: &Source) -> Vec<u8> {
        let roles: &[Role] = match (source.format(), node.label.kind()) {
            (Format::Xml, LabelKind::Attribute) => &[Role::Quoted],
            (Format::Xml, _) => &[Role::Text, Role::Space, Role::Verbatim],
            (Format::Json, kind) => return json_value(&self.source(node), kind),
            _ => return node.label.bytes().to_vec(),
        };
        let mut value = Vec::new();
        for (role, bytes) in self
            .pieces_of(node)
            .filter(|(role, _)| roles.contains(role))
        {
            source.unescape(role, bytes, &mut value);
        }
        value
    }
}

/// The value of a member, an item or the root, from its source alone.
fn json_value(mut source: &[u8], kind: LabelKind) -> Vec<u8> {
    if kind == LabelKind::Name {
        let mut strings = serde_json::Deserializer::from_slice(source).into_iter::<String>();
        strings.next().unwrap().unwrap();
        source = &source[strings.byte_offset()..].trim_ascii()[1..];
    }
    serde_json::from_slice(source).map_or(source.trim_ascii().to_vec(), String::into_bytes)
}

impl Sink for Model {
    fn enter(&mut self, label: Label<'_>) -> Result<()> {
        self.open.push(self.nodes.len());
        let (label, entered, left) = (label.into_owned(), self.steps, 0);
        self.nodes.push(ModelNode {
            label,
            entered,
            left,
        });
        self.steps += 1;
        Ok(())
    }

    fn relabel(&mut self, label: Label<'_>) -> Result<()> {
        self.nodes[*self.open.last().unwrap()].label = label.into_owned();
        Ok(())
    }

    fn leave(&mut self) -> Result<()> {
        self.nodes[self.open.pop().unwrap()].left = self.steps;
        self.steps += 1;
        Ok(())
    }

    fn text(&mut self, role: Role, bytes: &[u8]) -> Result<()> {
        self.pieces.push((self.steps, role, bytes.to_vec()));
        Ok(())
    }
}
