//! Runs a formula on several entries at once, which shares the interpreter's dispatch among them
//! and lets the compiler use vector instructions.

use super::expression::{Expression, Operator, Value};

const LANES: usize = 16;
/// Fewer entries than this are quicker one by one than padded to a block.
const FEW: usize = 4;

type Block = [f64; LANES];

pub(super) fn evaluate(expression: &Expression, tf: &[f64], len: &[f64], out: &mut [f64]) {
    for ((out, tf), len) in out
        .chunks_mut(LANES)
        .zip(tf.chunks(LANES))
        .zip(len.chunks(LANES))
    {
        let count = out.len();
        if let (Some(out), Some(tf), Some(len)) = (
            out.first_chunk_mut::<LANES>(),
            tf.first_chunk(),
            len.first_chunk(),
        ) {
            *out = expression.run(tf, len);
        } else if count < FEW {
            for ((out, tf), len) in out.iter_mut().zip(tf).zip(len) {
                *out = expression.run(tf, len);
            }
        } else {
            out.copy_from_slice(&expression.run(&padded(tf), &padded(len))[..count]);
        }
    }
}

fn padded(values: &[f64]) -> Block {
    let mut block = [1.0; LANES];
    block[..values.len()].copy_from_slice(values);
    block
}

impl Value for Block {
    #[inline(always)]
    fn constant(number: f64) -> Self {
        [number; LANES]
    }

    #[inline(always)]
    fn apply(self, operator: Operator, other: Self) -> Self {
        // Naming the operator in each arm gives each its own straight vector code.
        match operator {
            Operator::Add => each_lane(self, Operator::Add, other),
            Operator::Subtract => each_lane(self, Operator::Subtract, other),
            Operator::Multiply => each_lane(self, Operator::Multiply, other),
            Operator::Divide => each_lane(self, Operator::Divide, other),
            _ => lane_by_lane(self, operator, other),
        }
    }
}

#[inline(always)]
fn each_lane(mut left: Block, operator: Operator, right: Block) -> Block {
    for lane in 0..LANES {
        left[lane] = left[lane].apply(operator, right[lane]);
    }
    left
}

/// Out of line, so that its calls do not force the other arms' blocks out of registers.
#[inline(never)]
fn lane_by_lane(left: Block, operator: Operator, right: Block) -> Block {
    each_lane(left, operator, right)
}
