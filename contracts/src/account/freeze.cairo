//! When a freeze begins and ends.

#[starknet::component]
pub mod FreezeComponent {
    use core::cmp::{max, min};
    use starknet::get_block_timestamp;
    use starknet::storage::{StoragePointerReadAccess, StoragePointerWriteAccess};
    use super::super::fees::FeesComponent;
    use super::super::parties::PartiesComponent;
    use super::super::policy::PolicyComponent::InternalTrait as PolicyInternal;
    use super::super::policy::PolicyComponent;
    use super::super::proposals::ProposalsComponent::InternalTrait as ProposalsInternal;
    use super::super::proposals::ProposalsComponent;
    use super::super::status::StatusComponent::InternalTrait as StatusInternal;
    use super::super::status::{StatusComponent, StatusTrait};

    #[storage]
    pub struct Storage {
        /// When the freeze ends if no escape is pending.
        freeze_end: u64,
    }

    #[event]
    #[derive(Drop, starknet::Event)]
    pub enum Event {
        Frozen: Frozen,
        Unfrozen: Unfrozen,
    }

    #[derive(Drop, starknet::Event)]
    pub struct Frozen {
        pub until: u64,
    }

    #[derive(Drop, starknet::Event)]
    pub struct Unfrozen {}

    #[generate_trait]
    pub impl InternalImpl<
        TContractState,
        +HasComponent<TContractState>,
        +Drop<TContractState>,
        impl Status: StatusComponent::HasComponent<TContractState>,
        impl Policy: PolicyComponent::HasComponent<TContractState>,
        impl Proposals: ProposalsComponent::HasComponent<TContractState>,
        +FeesComponent::HasComponent<TContractState>,
        +PartiesComponent::HasComponent<TContractState>,
    > of InternalTrait<TContractState> {
        fn is_frozen(self: @ComponentState<TContractState>) -> bool {
            get_dep_component!(self, Status).get().is_frozen(get_block_timestamp())
        }

        /// Never shortens a freeze, even if the security period has been shortened since.
        fn start(ref self: ComponentState<TContractState>) {
            let end = get_block_timestamp() + get_dep_component!(@self, Policy).security_period();
            self.freeze_end.write(max(end, self.freeze_end.read()));
            let until = self.publish();
            self.emit(Frozen { until });
        }

        /// To be called whenever the pending escapes may have changed. Guardians renew a
        /// freeze by its published end, so an escape that goes away leaves them a period's notice.
        fn follow_escapes(ref self: ComponentState<TContractState>) {
            if self.is_frozen() {
                let published = get_dep_component!(@self, Status).get().frozen_until;
                let period = get_dep_component!(@self, Policy).security_period();
                let notice = min(published, get_block_timestamp() + period);
                self.freeze_end.write(max(notice, self.freeze_end.read()));
                self.publish();
            }
        }

        fn lift(ref self: ComponentState<TContractState>) {
            if self.is_frozen() {
                self.emit(Unfrozen {});
            }
            // Also a freeze that has just run out: validation would see it for up to an hour more.
            self.freeze_end.write(0);
            let mut status = get_dep_component_mut!(ref self, Status);
            status.set_frozen_until(0);
        }

        fn publish(ref self: ComponentState<TContractState>) -> u64 {
            let (_, last_escape) = get_dep_component!(@self, Proposals).escape_span();
            let until = max(self.freeze_end.read(), last_escape);
            let mut status = get_dep_component_mut!(ref self, Status);
            status.set_frozen_until(until);
            until
        }
    }
}
