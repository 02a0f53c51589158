//! Runs the signer's calls, and counts against the caps whatever they move or promise.

#[starknet::component]
pub mod LimiterComponent {
    use core::cmp::min;
    use starknet::account::Call;
    use starknet::storage::{
        Map, StorageMapReadAccess, StorageMapWriteAccess, StoragePointerReadAccess,
        StoragePointerWriteAccess
    };
    use starknet::syscalls::emit_event_syscall;
    use starknet::{ContractAddress, SyscallResultTrait};
    use super::super::policy::PolicyComponent::InternalTrait as PolicyInternal;
    use super::super::policy::{PolicyComponent, Rule};
    use super::super::status::StatusComponent::InternalTrait as StatusInternal;
    use super::super::status::{StatusComponent, StatusTrait};
    use super::super::tokens::Effect;
    use super::super::types::{HOUR, contains};
    use super::super::window::WindowComponent::InternalTrait as WindowInternal;
    use super::super::window::WindowComponent;
    use super::super::{errors, tokens};

    #[storage]
    pub struct Storage {
        limiter_busy: bool,
        /// By token and spender.
        limiter_credits: Map<(ContractAddress, felt252), Credit>,
    }

    #[event]
    #[derive(Drop, starknet::Event)]
    pub enum Event {
        Spent: Spent,
    }

    /// The signer moved or promised `amount`. `EpochStarted` names the signer, since reading it
    /// here would add to the fee of every transfer.
    #[derive(Drop, Serde, starknet::Event)]
    pub struct Spent {
        pub token: ContractAddress,
        pub amount: u128,
    }

    /// The part of an allowance that was counted when it was given, and so is not counted again
    /// when its spender pulls it within the window.
    #[derive(Copy, Drop, Default, starknet::Store)]
    struct Credit {
        amount: u128,
        since: u64,
    }

    #[derive(Copy, Drop)]
    struct Context {
        account: ContractAddress,
        now: u64,
    }

    /// A guarded token as it stood before a call to another contract.
    #[derive(Copy, Drop)]
    struct Holding {
        rule: Rule,
        balance: Option<u256>,
        /// Each spender with a credit, and its allowance.
        allowances: Span<(felt252, u256)>,
    }

    #[generate_trait]
    pub impl InternalImpl<
        TContractState,
        +HasComponent<TContractState>,
        +Drop<TContractState>,
        impl Statuses: StatusComponent::HasComponent<TContractState>,
        impl Policies: PolicyComponent::HasComponent<TContractState>,
        impl Window: WindowComponent::HasComponent<TContractState>,
    > of InternalTrait<TContractState> {
        /// The caller has checked that the account is not frozen.
        #[inline(always)]
        fn run(
            ref self: ComponentState<TContractState>,
            calls: Span<Call>,
            account: ContractAddress,
            now: u64,
        ) -> Array<Span<felt252>> {
            let context = Context { account, now };
            if calls.len() == 1 {
                let mut spenders = array![];
                array![self.run_one(calls[0], context, ref spenders)]
            } else {
                self.run_many(calls, context)
            }
        }

        fn run_many(
            ref self: ComponentState<TContractState>, calls: Span<Call>, context: Context
        ) -> Array<Span<felt252>> {
            let epoch = get_dep_component!(@self, Statuses).get().epoch;
            let mut spenders = array![];
            let mut results = array![];
            for call in calls {
                // Any earlier call may have relayed a freeze, a rotation or a change.
                if !results.is_empty() {
                    let latest = get_dep_component!(@self, Statuses).get();
                    assert(!latest.is_frozen(context.now), errors::FROZEN);
                    assert(latest.epoch == epoch, errors::EPOCH_ENDED);
                }
                results.append(self.run_one(call, context, ref spenders));
            };
            results
        }

        fn run_one(
            ref self: ComponentState<TContractState>,
            call: @Call,
            context: Context,
            ref spenders: Array<felt252>,
        ) -> Span<felt252> {
            match get_dep_component!(@self, Policies).rule(*call.to) {
                Option::Some(rule) => {
                    self.count_token_call(call, rule, context, ref spenders);
                    tokens::run(call)
                },
                Option::None => self.run_other(call, context, spenders.span()),
            }
        }

        /// Runs calls that two parties signed. Nothing is counted.
        fn run_uncounted(
            ref self: ComponentState<TContractState>, calls: Span<Call>
        ) -> Array<Span<felt252>> {
            self.lock();
            let mut results = array![];
            for call in calls {
                // No cap has counted this allowance, so what the signer pulls through it must be.
                if tokens::raises_allowance(*call.selector) && !(*call.calldata).is_empty() {
                    let spender = *(*call.calldata)[0];
                    self.limiter_credits.write((*call.to, spender), Default::default());
                }
                results.append(tokens::run(call));
            };
            self.unlock();
            results
        }

        fn lock(ref self: ComponentState<TContractState>) {
            assert(!self.limiter_busy.read(), errors::REENTRY);
            self.limiter_busy.write(true);
        }

        fn unlock(ref self: ComponentState<TContractState>) {
            self.limiter_busy.write(false);
        }

        /// Counts before the call is made, so a token that calls back finds it counted.
        #[inline(always)]
        fn count_token_call(
            ref self: ComponentState<TContractState>,
            call: @Call,
            rule: Rule,
            context: Context,
            ref spenders: Array<felt252>
        ) {
            match tokens::effect(call, context.account) {
                Effect::Nothing => {},
                Effect::Transfer(amount) => self.count(rule, amount, context),
                Effect::Approve((
                    spender, amount
                )) => {
                    let current = tokens::allowance(rule.token, context.account, spender);
                    if amount > current.unwrap_or(0) {
                        self.count(rule, amount, context);
                        let credit = Credit { amount: amount.low, since: context.now };
                        self.limiter_credits.write((rule.token, spender), credit);
                    }
                    add_once(ref spenders, spender);
                },
                Effect::Increase((
                    spender, amount
                )) => {
                    self.count(rule, amount, context);
                    let mut credit = self.credit(rule, spender, context);
                    credit.amount += amount.low;
                    self.limiter_credits.write((rule.token, spender), credit);
                    add_once(ref spenders, spender);
                },
            }
        }

        #[inline(always)]
        fn count(
            ref self: ComponentState<TContractState>, rule: Rule, amount: u256, context: Context
        ) {
            let balance = if rule.share == 0 {
                0
            } else {
                tokens::balance(rule.token, context.account).expect(errors::UNREADABLE_TOKEN)
            };
            self.charge(rule, amount, balance, context);
        }

        fn charge(
            ref self: ComponentState<TContractState>,
            rule: Rule,
            amount: u256,
            balance: u256,
            context: Context,
        ) {
            assert(amount.high == 0, errors::OVER_CAP);
            if amount.low == 0 {
                return;
            }
            let mut window = get_dep_component_mut!(ref self, Window);
            window.charge(rule, amount.low, balance, context.now);
            // `self.emit` would copy the widest of all the account's events, in every transfer.
            let mut data = array![];
            Spent { token: rule.token, amount: amount.low }.serialize(ref data);
            emit_event_syscall(array![selector!("Spent")].span(), data.span()).unwrap_syscall();
        }

        /// `approved` are the spenders named earlier in the same transaction.
        fn run_other(
            ref self: ComponentState<TContractState>,
            call: @Call,
            context: Context,
            approved: Span<felt252>,
        ) -> Span<felt252> {
            // The account relays to itself as anyone may: no entry point trusts its caller.
            if *call.to == context.account {
                assert(*call.selector != selector!("execute_from_outside_v2"), errors::REENTRY);
                return tokens::run(call);
            }
            let policy = get_dep_component!(@self, Policies);
            if tokens::moves_assets(*call.selector) {
                assert(policy.allows_unlisted(), errors::UNLISTED_TOKEN);
            }
            let rules = policy.rules();

            // An outside execution holds the lock already.
            let was_busy = self.limiter_busy.read();
            self.limiter_busy.write(true);

            let mut spenders = array![];
            spenders.append_span(approved);
            add_once(ref spenders, (*call.to).into());
            let spenders = spenders.span();
            let mut holdings = array![];
            for rule in rules {
                holdings.append(self.holding(*rule, spenders, context));
            };
            let result = tokens::run(call);
            for holding in holdings {
                self.count_fall(holding, context);
            };

            self.limiter_busy.write(was_busy);
            result
        }

        fn holding(
            self: @ComponentState<TContractState>,
            rule: Rule,
            spenders: Span<felt252>,
            context: Context,
        ) -> Holding {
            let mut allowances = array![];
            for spender in spenders {
                if self.credit(rule, *spender, context).amount != 0 {
                    let allowance = tokens::allowance(rule.token, context.account, *spender);
                    allowances.append((*spender, allowance.unwrap_or(0)));
                }
            };
            let balance = tokens::balance(rule.token, context.account);
            Holding { rule, balance, allowances: allowances.span() }
        }

        fn count_fall(
            ref self: ComponentState<TContractState>, holding: Holding, context: Context
        ) {
            let Holding { rule, balance, allowances } = holding;
            let after = tokens::balance(rule.token, context.account);
            // A token that is broken throughout must not block the others.
            if balance.is_none() && after.is_none() {
                return;
            }
            let before = balance.expect(errors::UNREADABLE_TOKEN);
            let mut fall = before - min(before, after.expect(errors::UNREADABLE_TOKEN));

            for pair in allowances {
                let (spender, was) = *pair;
                let left = tokens::allowance(rule.token, context.account, spender).unwrap_or(was);
                let mut credit = self.credit(rule, spender, context);
                let covered = min(was - min(was, left), credit.amount.into());
                fall -= min(fall, covered);
                credit.amount -= covered.low;
                if credit.amount == 0 {
                    credit = Default::default();
                }
                self.limiter_credits.write((rule.token, spender), credit);
            };
            self.charge(rule, fall, before, context);
        }

        /// An empty credit, dated now, when the stored one is used up or older than the window.
        fn credit(
            self: @ComponentState<TContractState>, rule: Rule, spender: felt252, context: Context
        ) -> Credit {
            let credit = self.limiter_credits.read((rule.token, spender));
            let end = credit.since.into() + rule.bucket_hours * 4 * HOUR.into();
            if credit.amount != 0 && context.now.into() < end {
                credit
            } else {
                Credit { amount: 0, since: context.now }
            }
        }
    }

    fn add_once(ref spenders: Array<felt252>, spender: felt252) {
        if !contains(spenders.span(), spender) {
            spenders.append(spender);
        }
    }
}
