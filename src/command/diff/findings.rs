//! Which findings one program has and the other hasn't.

use std::collections::HashMap;

use crate::policy::baseline::normalized_block;
use crate::report::Finding;

/// The findings of `own` that `other` lacks, or has clearly smaller.
pub(super) fn only_in(own: &[Finding], other: &[Finding]) -> Vec<Finding> {
    let mut left: Vec<&Finding> = own.iter().collect();
    let mut spare: Vec<Option<&Finding>> = other.iter().map(Some).collect();
    // By the block first. What is left may be the same fault in another dialect's words.
    let keys: [fn(&Finding) -> String; 2] =
        [|found| normalized_block(&found.block), place_or_message];
    for key in keys {
        let mut by_key: HashMap<(&str, String), Vec<usize>> = HashMap::new();
        for (index, found) in other.iter().enumerate().filter(|&(index, _)| spare[index].is_some())
        {
            by_key.entry((&found.code, key(found))).or_default().push(index);
        }
        left.retain(|found| {
            let mut twins = by_key.get(&(found.code.as_str(), key(found))).into_iter().flatten();
            let twin = twins.find(|&&index| spare[index].is_some_and(|twin| covers(twin, found)));
            twin.and_then(|&index| spare[index].take()).is_none()
        });
    }
    left.into_iter().cloned().collect()
}

fn place_or_message(found: &Finding) -> String {
    found
        .at_mm
        .map_or_else(|| found.message.clone(), |at| format!("{:?}", at.map(|mm| mm.round() as i64)))
}

fn covers(known: &Finding, found: &Finding) -> bool {
    let sizes = known.value.zip(found.value);
    known.severity >= found.severity
        && sizes.is_none_or(|(known, found)| found <= 1.05 * known + 0.002)
}
