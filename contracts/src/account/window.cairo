//! The headroom of each token and of their total, and the grants that come on top.

#[starknet::component]
pub mod WindowComponent {
    use core::cmp::{max, min};
    use core::internal::revoke_ap_tracking;
    use starknet::{ContractAddress, contract_address_const};
    use starknet::storage::{Map, StorageMapReadAccess, StorageMapWriteAccess};
    use super::super::entries::{Entries, EntriesTrait, Usage, forget};
    use super::super::errors;
    use super::super::policy::PolicyComponent::InternalTrait as PolicyInternal;
    use super::super::policy::{PolicyComponent, Rule};
    use super::super::status::StatusComponent::InternalTrait as StatusInternal;
    use super::super::status::StatusComponent;
    use super::super::types::{Headroom, TotalHeadroom, WHOLE};

    /// A larger balance is taken as this one, so that a share of it fits 128 bits.
    const MAX_PEAK: u128 = 0xffffffffffffffffffffffffffff;
    /// A weight is that of this many of a token's smallest unit.
    const WEIGHED: u128 = 1000000000000000000;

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
        impl Policies: PolicyComponent::HasComponent<TContractState>,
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
            let entries = EntriesTrait::at(rule.token, rule.bucket_hours, now);
            let usage = entries.usage();
            let cap = cap(rule, usage, balance);
            let mut counted = min(amount, cap - min(cap, usage.spent));
            if rule.weight != 0 {
                counted = self.charge_total(rule, counted, now);
            }
            entries.record(usage, counted, balance);
            if counted != amount {
                self.use_grant(rule.token, amount - counted, now);
            }
        }

        /// Takes as much of `amount` from the total as fits, and returns that part.
        fn charge_total(
            ref self: ComponentState<TContractState>, rule: Rule, amount: u128, now: u64
        ) -> u128 {
            revoke_ap_tracking();
            let entries = total_entries(rule, now);
            let usage = entries.usage();
            let counted = min(amount, room(self.total(), usage, rule));
            // Rounded up, so that many small spends cannot slip under the total.
            entries.record(usage, scale(counted, rule.weight, WEIGHED, WEIGHED - 1), 0);
            counted
        }

        fn total(self: @ComponentState<TContractState>) -> u128 {
            get_dep_component!(self, Policies).total()
        }

        /// Forgets every spend, so that the whole of each cap and of the total is free.
        fn refill(ref self: ComponentState<TContractState>) {
            self.forget_all(true);
            forget(contract_address_const::<0>(), true);
        }

        /// Takes each share of the present balance from now on. The spends still count.
        fn forget_peaks(ref self: ComponentState<TContractState>) {
            self.forget_all(false);
        }

        fn forget_all(ref self: ComponentState<TContractState>, refill: bool) {
            let rules = get_dep_component!(@self, Policies).rules();
            for rule in rules {
                forget(*rule.token, refill);
            };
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
            let total = if rule.weight == 0 {
                Option::None
            } else {
                let (cap, entries) = (self.total(), total_entries(rule, now));
                let usage = entries.usage();
                let (room, returns_at) = (room(cap, usage, rule), entries.first_return());
                Option::Some(TotalHeadroom { cap, spent: usage.spent, returns_at, room })
            };
            let entries = EntriesTrait::at(rule.token, rule.bucket_hours, now);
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
                total,
            }
        }

        fn use_grant(
            ref self: ComponentState<TContractState>, token: ContractAddress, amount: u128, now: u64
        ) {
            revoke_ap_tracking();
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

    /// The total is kept as if it were a token at address zero, which can have no cap.
    fn total_entries(rule: Rule, now: u64) -> Entries {
        EntriesTrait::at(contract_address_const::<0>(), rule.bucket_hours, now)
    }

    /// What is left of the total, as an amount of the rule's token, rounded down.
    fn room(total: u128, usage: Usage, rule: Rule) -> u128 {
        scale(total - min(total, usage.spent), WEIGHED, rule.weight, 0)
    }

    /// (amount * factor + rounding) / divisor, or 2^112 - 1, which is past any cap, if that is less.
    #[inline(never)]
    fn scale(amount: u128, factor: u128, divisor: u128, rounding: u128) -> u128 {
        // An amount has 104 bits and a factor 120, so this cannot overflow a felt.
        let product: felt252 = amount.into() * factor.into() + rounding.into();
        let product: u256 = product.into();
        clamp(product / divisor.into())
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
