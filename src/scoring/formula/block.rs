//! Runs a formula on a block of entries, one step at a time. That shares the interpreter's dispatch
//! among them, and makes each step a loop of vector instructions.

use std::iter::repeat;

use super::expression::{Expression, Leaf, Operator, Step, Value, Variable};
use crate::bits::cpu::kernel;

/// The most entries at once: the size of the temporary that a nested operand needs.
const BLOCK: usize = 128;

pub(super) fn evaluate(expression: &Expression, tf: &[f64], len: &[f64], out: &mut [f64]) {
    for (start, out) in (0..).step_by(BLOCK).zip(out.chunks_mut(BLOCK)) {
        run(expression, &tf[start..], &len[start..], out);
    }
}

fn run(expression: &Expression, tf: &[f64], len: &[f64], out: &mut [f64]) {
    let count = out.len();
    let column = |variable| &(if variable == Variable::Tf { tf } else { len })[..count];
    kernel!(|_| {
        match expression.first {
            Leaf::Number(number) => out.fill(number),
            Leaf::Variable(variable) => out.copy_from_slice(column(variable)),
        }
        for step in &expression.steps {
            let mut nested;
            let operands = match (step.operand.first, step.operand.steps.as_slice()) {
                (Leaf::Number(number), []) => {
                    apply(step, out, repeat(number));
                    continue;
                }
                (Leaf::Variable(variable), []) => column(variable),
                _ => {
                    nested = [0.0; BLOCK];
                    run(&step.operand, tf, len, &mut nested[..count]);
                    &nested[..count]
                }
            };
            apply(step, out, operands.iter().copied());
        }
    });
}

/// Each arm that names its operator is compiled to a loop of its own.
#[inline(always)]
fn apply(step: &Step, values: &mut [f64], operands: impl Iterator<Item = f64>) {
    let pairs = values.iter_mut().zip(operands);
    match (step.operator, step.swapped) {
        (Operator::Add, _) => each(pairs, Operator::Add, false),
        (Operator::Multiply, _) => each(pairs, Operator::Multiply, false),
        (Operator::Subtract, false) => each(pairs, Operator::Subtract, false),
        (Operator::Divide, false) => each(pairs, Operator::Divide, false),
        (Operator::Divide, true) => each(pairs, Operator::Divide, true),
        (operator, swapped) => each(pairs, operator, swapped),
    }
}

#[inline(always)]
fn each<'a>(pairs: impl Iterator<Item = (&'a mut f64, f64)>, operator: Operator, swapped: bool) {
    for (value, operand) in pairs {
        let (left, right) = if swapped {
            (operand, *value)
        } else {
            (*value, operand)
        };
        *value = left.apply(operator, right);
    }
}
