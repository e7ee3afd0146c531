//! Follows the inclusions between roles: up from those that stored triples give, to find which are in
//! use, and down from those that are demanded, to find which triples meet that demand.

use super::carrier::Carrier;
use super::support::Clock;
use super::update::{Change, Outbox, about, flag};
use crate::model::{Id, Partition, Role, Side, TYPE};
use crate::program::{Cargo, Consumer, Direction, Program, Relation, Source, meta};

#[derive(Default)]
pub(super) struct Hierarchy {
    used: Carrier<Role, ()>,
    /// Each demanded role, on all that it is included in.
    demanded: Carrier<Role, (Role, Consumer)>,
}

impl Hierarchy {
    pub(super) fn include(&mut self, direction: Direction, from: Role, to: Role, change: Change) {
        match direction {
            Direction::Up => self.used.edge(from, to, change),
            Direction::Down => self.demanded.edge(to, from, change),
        }
    }

    pub(super) fn occupy(&mut self, partition: Partition, change: Change) {
        self.used.seed(partition.role(), (), change);
        if let Partition::Property(p) = partition {
            self.used.seed((Side::Object, p), (), change);
        }
    }

    pub(super) fn demand(&mut self, partition: Partition, consumer: Consumer, change: Change) {
        self.demanded.seed(partition.role(), (partition.role(), consumer), change);
    }

    pub(super) fn revive(&mut self) {
        self.used.revive();
        self.demanded.revive();
    }

    pub(super) fn run(&mut self, program: &Program, clock: &mut Clock, outbox: &mut Outbox) {
        while let Some(((side, id), (), change)) = self.used.next(clock, |_, _| true) {
            if side == Side::Instance {
                outbox.send(flag(id, meta::USED_CLASS), change);
                self.used.seed((Side::Subject, TYPE), (), change);
            } else if side == Side::Subject {
                let used =
                    if program.is_hidden(id) { meta::USED_HIDDEN } else { meta::USED_PROPERTY };
                outbox.send(flag(id, used), change);
            }
        }
        let admits = |(side, id): Role, ((_, target), _): (Role, _)| {
            side != Side::Subject
                || program.plans.exempt.get(&target).is_none_or(|it| !it.contains(&id))
        };
        while let Some((role @ (side, id), (target, consumer), change)) =
            self.demanded.next(clock, admits)
        {
            let kind = usize::from(side == Side::Instance);
            if consumer == Consumer::Spelling {
                outbox.send(flag(id, meta::SPELLED[kind]), change);
                continue;
            }
            let [_, p, o] = Partition::giving(target).triple(Id::NONE, Id::NONE);
            outbox.send((Relation::Effect(side, consumer), [id, p, o]), change);
            outbox.send(about(Relation::Wanted, Partition::giving(role)), change);
            if program.equality.is_some() && consumer != Consumer::Equality {
                outbox.send(flag(id, meta::READ[kind]), change);
            }
            if reads_paths(consumer, Partition::giving(target)) {
                outbox.send(flag(id, meta::PATHS_READ), change);
            }
        }
    }
}

/// Whether the links of a transitive property are not enough to meet a demand. Its paths give no more roles.
pub(super) fn reads_paths(consumer: Consumer, target: Partition) -> bool {
    matches!(consumer, Consumer::Join(Source::Closure) | Consumer::Carrier(Cargo::Role(_)))
        && matches!(target, Partition::Property(_))
}
