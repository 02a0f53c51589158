//! The headroom of each token, and the grants that come on top.

#[starknet::component]
pub mod WindowComponent {
    use core::cmp::{max, min};
    use starknet::ContractAddress;
    use starknet::storage::{Map, StorageMapReadAccess, StorageMapWriteAccess};
    use super::super::entries::{EntriesTrait, Usage};
    use super::super::errors;
    use super::super::policy::Rule;
    use super::super::status::StatusComponent::InternalTrait as StatusInternal;
    use super::super::status::StatusComponent;
    use super::super::types::{Headroom, WHOLE};

    /// A larger balance is taken as this one, so that a share of it fits 128 bits.
    const MAX_PEAK: u128 = 0xffffffffffffffffffffffffffff;

    #[storage]
    pub struct Storage {
        window_grants: Map<ContractAddress, Grant>,
    }

    #[derive(Copy, Drop, starknet::Store)]
    struct Grant {
        epoch: u64,
        until: u64,
        amount: u128,
    }

    #[event]
    #[derive(Drop, starknet::Event)]
    pub enum Event {}

    #[generate_trait]
    pub impl InternalImpl<
        TContractState,
        +HasComponent<TContractState>,
        +Drop<TContractState>,
        impl Status: StatusComponent::HasComponent<TContractState>,
    > of InternalTrait<TContractState> {
        /// Takes `amount` from the headroom, and what that lacks from the grant. `balance` is the
        /// one before the spend; it matters only under a share.
        #[inline(always)]
        fn charge(
            ref self: ComponentState<TContractState>,
            rule: Rule,
            amount: u128,
            balance: u256,
            now: u64,
        ) {
            let balance = clamp(balance);
            let entries = EntriesTrait::at(rule, now);
            let usage = entries.usage();
            let cap = cap(rule, usage, balance);
            let room = cap - min(cap, usage.spent);
            if amount <= room {
                entries.record(usage, amount, balance);
            } else {
                self.use_grant(rule.token, amount - room, now);
                entries.record(usage, room, balance);
            }
        }

        /// Replaces what is left of the token's earlier grant.
        fn grant(
            ref self: ComponentState<TContractState>,
            token: ContractAddress,
            amount: u128,
            until: u64,
        ) {
            let epoch = get_dep_component!(@self, Status).get().epoch;
            self.window_grants.write(token, Grant { epoch, until, amount });
        }

        fn headroom(
            self: @ComponentState<TContractState>, rule: Rule, balance: u256, now: u64
        ) -> Headroom {
            let entries = EntriesTrait::at(rule, now);
            let usage = entries.usage();
            let grant = self.live_grant(rule.token, now);
            Headroom {
                token: rule.token,
                balance,
                cap: cap(rule, usage, clamp(balance)),
                spent: usage.spent,
                returns_at: entries.first_return(),
                grant: grant.amount,
                grant_until: grant.until,
            }
        }

        fn use_grant(
            ref self: ComponentState<TContractState>, token: ContractAddress, amount: u128, now: u64
        ) {
            let grant = self.live_grant(token, now);
            assert(amount <= grant.amount, errors::OVER_CAP);
            self.window_grants.write(token, Grant { amount: grant.amount - amount, ..grant });
        }

        fn live_grant(
            self: @ComponentState<TContractState>, token: ContractAddress, now: u64
        ) -> Grant {
            let grant = self.window_grants.read(token);
            if grant.epoch == get_dep_component!(self, Status).get().epoch && now < grant.until {
                grant
            } else {
                Grant { epoch: 0, until: 0, amount: 0 }
            }
        }
    }

    #[inline(always)]
    fn clamp(balance: u256) -> u128 {
        if balance.high == 0 {
            min(balance.low, MAX_PEAK)
        } else {
            MAX_PEAK
        }
    }

    #[inline(always)]
    fn cap(rule: Rule, usage: Usage, balance: u128) -> u128 {
        if rule.share == 0 {
            rule.amount
        } else {
            min(rule.amount, max(usage.peak, balance) * rule.share / WHOLE.into())
        }
    }
}
