//! Puts the built-ins of a body in an order in which each has its inputs, and so chooses its direction.

use std::collections::HashSet;

use crate::builtin::Function;
use crate::rule::{Condition, Operation, Slot};

/// A built-in, a negation or an aggregate, before it is known what binds its variables.
pub(super) struct Call {
    pub(super) forward: Condition,
    /// What gives the inputs of that from its outputs.
    pub(super) backward: Option<Function>,
    /// Whether an output that is bound already is compared by value.
    pub(super) is_by_value: bool,
    /// Decides between two that could bind one variable, so that where they stand does not.
    pub(super) label: String,
}

/// `bound` gains the outputs, and `variables` those that stand for results that are only compared. An error is
/// a variable that nothing binds.
pub(super) fn schedule(
    mut calls: Vec<Call>,
    bound: &mut HashSet<usize>,
    variables: &mut Vec<String>,
) -> Result<Vec<Condition>, usize> {
    // Tests go first, and spare the others some work.
    calls.sort_by_cached_key(|it| (!it.forward.outputs.is_empty(), it.label.clone()));
    let mut conditions = Vec::new();
    while let Some(first) = calls.first() {
        let open =
            |slots: &[Slot]| slots.iter().filter_map(Slot::variable).find(|it| !bound.contains(it));
        let forward = calls.iter().position(|it| open(&it.forward.inputs).is_none());
        let can_invert = |it: &Call| it.backward.is_some() && open(&it.forward.outputs).is_none();
        let Some(at) = forward.or_else(|| calls.iter().position(can_invert)) else {
            let is_output = |it| calls.iter().any(|call| call.forward.outputs.contains(it));
            let mut sources =
                calls.iter().flat_map(|it| &it.forward.inputs).filter(|it| !is_output(it));
            let source = sources.find_map(|it| open(std::slice::from_ref(it)));
            return Err(source.or(open(&first.forward.inputs)).unwrap_or_default());
        };
        let Call { forward: mut condition, backward, is_by_value, .. } = calls.remove(at);
        let mut check = None;
        if let Some(function) = backward.filter(|_| forward.is_none()) {
            let Condition { inputs: outputs, outputs: inputs, .. } = condition;
            condition = Condition { operation: Operation::Apply(function), inputs, outputs };
        } else if is_by_value && open(&condition.outputs).is_none() {
            let result = Slot::Variable(variables.len());
            variables.push(String::new());
            let inputs = vec![result.clone(), std::mem::replace(&mut condition.outputs[0], result)];
            let operation = Operation::Apply(Function::Same);
            check = Some(Condition { operation, inputs, outputs: Vec::new() });
        }
        bound.extend(condition.outputs.iter().filter_map(Slot::variable));
        conditions.extend([condition].into_iter().chain(check));
    }
    Ok(conditions)
}
