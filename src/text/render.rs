//! Writing out a whole document, on all cores.
//!
//! Pieces need not stay apart here, so each template is first flattened, with the names of frequent
//! labels written in, to a few runs of bytes that each end in a hole.

use std::io::Write;
use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;
use rayon::prelude::*;

use super::block::Block;
use super::column::Values;
use super::context::Class;
use super::segment::{Gap, Segment, Slot};
use super::strings::{SLACK, append_range};
use super::template::Form;
use super::view::Text;
use crate::error::{Result, intact};
use crate::label::Label;

/// The steps that one thread renders at a time.
const TASK_STEPS: usize = 1 << 15;

/// As [`rayon::join`], but `here` stays on this thread, so it may hold any writer.
fn meanwhile<A, B: Send>(here: impl FnOnce() -> A, pooled: impl FnOnce() -> B + Send) -> (A, B) {
    let mut second = None;
    let first = rayon::in_place_scope(|scope| {
        scope.spawn(|_| second = Some(pooled()));
        here()
    });
    (first, second.expect("a scope waits for its jobs"))
}

impl Text<'_> {
    /// Writes the whole source in UTF-8.
    pub fn extract(&self, out: &mut impl Write) -> Result<()> {
        let steps = u64::from(self.store.step_count());
        let fits = steps > 0 && steps == 2 * u64::from(self.structure.node_count());
        intact(fits, "the text and the tree differ in length")?;
        let load = |index| {
            let block = self.store.block(index)?;
            block.load_all().map(|()| block)
        };
        let (first, labels) = rayon::join(|| load(0), || self.dictionary.load_all());
        let mut block = labels.and(first)?;
        for index in 1..self.store.block_count() {
            let (written, next) = meanwhile(|| self.extract_block(&block, out), || load(index));
            block = written.and(next)?;
        }
        self.extract_block(&block, out)
    }

    /// Checks every stored byte, and that the text fits the tree.
    pub fn verify(&self) -> Result<()> {
        self.store.verify_notes()?;
        self.extract(&mut std::io::sink())
    }

    /// Writes one batch of segments while the next is rendered.
    fn extract_block(&self, block: &Arc<Block>, out: &mut impl Write) -> Result<()> {
        let tasks = 4 * rayon::current_num_threads();
        let per_task = TASK_STEPS.div_ceil(block.segments[0].steps.len());
        let (mut ready, mut spare) = (vec![Vec::new(); tasks], vec![Vec::new(); tasks]);
        let mut write =
            |buffers: &[Vec<u8>]| buffers.iter().try_for_each(|bytes| out.write_all(bytes));
        let segments: Vec<_> = (0..block.segments.len()).collect();
        for batch in segments.chunks(tasks * per_task) {
            spare.iter_mut().for_each(Vec::clear);
            let work = batch.par_chunks(per_task).zip(&mut spare).with_max_len(1);
            let render = |(segments, out)| self.render(block, segments, out);
            let (written, rendered) = meanwhile(|| write(&ready), || work.try_for_each(render));
            written?;
            rendered?;
            std::mem::swap(&mut ready, &mut spare);
        }
        Ok(write(&ready)?)
    }

    fn render(&self, block: &Arc<Block>, segments: &[usize], out: &mut Vec<u8>) -> Result<()> {
        let columns = (0..block.columns.len()).map(|column| block.values(column));
        let columns: Vec<_> = columns.collect::<Result<_>>()?;
        let mut flat = Flattened::default();
        segments.iter().try_for_each(|&segment| {
            let segment = Segment::decode(Arc::clone(block), segment, self.structure)?;
            self.render_segment(&segment, &columns, &mut flat, out)
        })
    }

    fn render_segment(
        &self,
        segment: &Segment,
        columns: &[&Values],
        flat: &mut Flattened,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        // Values and names lie scattered, and in loops of their own the cache misses overlap.
        let locate = |slot: &Slot| columns[slot.column as usize].locate(slot.index as usize);
        let mut values = Vec::from_iter(segment.slots.iter().map(locate)).into_iter();
        let mut names = self.rare_names(segment)?.into_iter();
        for gap in &segment.gaps {
            let (runs, mut indent) = (flat.runs_of(self, &segment.block, gap)?, gap.indent);
            for run in &flat.runs[runs] {
                append_range(out, &flat.bytes, run.bytes.clone());
                match run.hole {
                    Hole::None => {}
                    Hole::Indent { pad, change } => {
                        indent = indent.wrapping_add(change);
                        out.resize(out.len() + usize::from(indent), pad);
                    }
                    Hole::Label => out.extend(names.next().unwrap_or(Label::ROOT).bytes()),
                    Hole::Alias => out.extend(self.store.alias(gap.owner)?),
                    Hole::Passage(number) => self.spell_passage(number, out)?,
                    Hole::Value => {
                        let (bytes, range) = values.next().unwrap_or_default();
                        append_range(out, bytes, range);
                    }
                }
            }
        }
        Ok(())
    }

    /// What fills each [`Hole::Label`] of a segment.
    fn rare_names(&self, segment: &Segment) -> Result<Vec<Label<'_>>> {
        let mut names = Vec::new();
        for gap in segment.gaps.iter().filter(|gap| !gap.class.is_own()) {
            for _ in 0..segment.block.templates[gap.template as usize].labels {
                names.push(self.dictionary.label(gap.owner)?);
            }
        }
        Ok(names)
    }
}

enum Hole {
    None,
    Indent { pad: u8, change: u16 },
    Label,
    Alias,
    Value,
    Passage(u32),
}

struct Run {
    bytes: Range<usize>,
    hole: Hole,
}

/// The templates met so far, flattened once for each class of owner.
#[derive(Default)]
struct Flattened {
    known: HashMap<(u32, Class), Range<usize>>,
    runs: Vec<Run>,
    bytes: Vec<u8>,
}

impl Flattened {
    #[inline]
    fn runs_of(&mut self, text: &Text<'_>, block: &Block, gap: &Gap) -> Result<Range<usize>> {
        match self.known.get(&(gap.template, gap.class)) {
            Some(runs) => Ok(runs.clone()),
            None => self.flatten(text, block, gap),
        }
    }

    #[cold]
    fn flatten(&mut self, text: &Text<'_>, block: &Block, gap: &Gap) -> Result<Range<usize>> {
        let Self { known, runs, bytes } = self;
        let mut start = runs.last().map_or(0, |run| run.bytes.end);
        let first = runs.len();
        bytes.truncate(start);
        let mut end_run = |bytes: &[u8], hole| {
            let bytes = std::mem::replace(&mut start, bytes.len())..bytes.len();
            if !(bytes.is_empty() && matches!(hole, Hole::None)) {
                runs.push(Run { bytes, hole });
            }
        };
        for piece in &block.templates[gap.template as usize].pieces {
            match piece.form {
                Form::Literal(ref literal) => bytes.extend(literal),
                Form::Indented {
                    ref head,
                    pad,
                    change,
                    ref tail,
                } => {
                    bytes.extend(head);
                    end_run(bytes, Hole::Indent { pad, change });
                    bytes.extend(tail);
                }
                Form::Label if gap.class.is_own() => {
                    bytes.extend(text.dictionary.label(gap.owner)?.bytes())
                }
                Form::Label => end_run(bytes, Hole::Label),
                Form::Alias => end_run(bytes, Hole::Alias),
                Form::Value => end_run(bytes, Hole::Value),
                Form::Passage(number) => end_run(bytes, Hole::Passage(number)),
            }
        }
        end_run(bytes, Hole::None);
        bytes.extend([0; SLACK]);
        known.insert((gap.template, gap.class), first..runs.len());
        Ok(first..runs.len())
    }
}
