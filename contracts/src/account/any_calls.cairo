//! The signer's calls under a policy that lists none. An allowance counts when it is given, and
//! every guarded balance is read around a call to another contract.

#[starknet::component]
pub mod AnyCallsComponent {
    use core::cmp::min;
    use starknet::ContractAddress;
    use starknet::account::Call;
    use starknet::storage::{Map, StorageMapReadAccess, StorageMapWriteAccess};
    use super::super::lock::LockComponent::InternalTrait as LockInternal;
    use super::super::lock::LockComponent;
    use super::super::policy::PolicyComponent::InternalTrait as PolicyInternal;
    use super::super::policy::{PolicyComponent, Rule};
    use super::super::spending::SpendingComponent::InternalTrait as SpendingInternal;
    use super::super::spending::{Context, SpendingComponent};
    use super::super::status::StatusComponent;
    use super::super::tokens::Effect;
    use super::super::types::{HOUR, add_once};
    use super::super::window::WindowComponent;
    use super::super::{errors, tokens};

    #[storage]
    pub struct Storage {
        /// By token and spender.
        limiter_credits: Map<(ContractAddress, felt252), Credit>,
    }

    #[event]
    #[derive(Drop, starknet::Event)]
    pub enum Event {}

    /// The part of an allowance that was counted when it was given, and so is not counted again
    /// when its spender pulls it within the window.
    #[derive(Copy, Drop, Default, starknet::Store)]
    struct Credit {
        amount: u128,
        since: u64,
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
        +StatusComponent::HasComponent<TContractState>,
        +WindowComponent::HasComponent<TContractState>,
        impl Policies: PolicyComponent::HasComponent<TContractState>,
        impl Spending: SpendingComponent::HasComponent<TContractState>,
        impl Lock: LockComponent::HasComponent<TContractState>,
    > of InternalTrait<TContractState> {
        /// Runs a call to a guarded token that is no transfer. `spenders` gathers those that the
        /// transaction names.
        fn run_on_token(
            ref self: ComponentState<TContractState>,
            call: @Call,
            rule: Rule,
            effect: Effect,
            context: Context,
            ref spenders: Array<felt252>
        ) -> Span<felt252> {
            match effect {
                Effect::Approve((
                    spender, amount
                )) => {
                    let current = tokens::allowance(rule.token, context.account, spender);
                    if amount > current.unwrap_or(0) {
                        let empty = Credit { amount: 0, since: context.now };
                        self.count_allowance(rule, spender, amount, empty, context);
                    }
                    add_once(ref spenders, spender);
                },
                Effect::Increase((
                    spender, amount
                )) => {
                    let credit = self.credit(rule, spender, context);
                    self.count_allowance(rule, spender, amount, credit, context);
                    add_once(ref spenders, spender);
                },
                Effect::Unknown => core::panic_with_felt252(errors::SELECTOR_REFUSED),
                _ => {},
            }
            tokens::run(call)
        }

        /// `approved` are the spenders named earlier in the same transaction.
        fn run_on_other(
            ref self: ComponentState<TContractState>,
            call: @Call,
            context: Context,
            approved: Span<felt252>,
        ) -> Span<felt252> {
            let policy = get_dep_component!(@self, Policies);
            if tokens::moves_assets(*call.selector) {
                assert(policy.allows_unlisted(), errors::UNLISTED_TOKEN);
            }
            let rules = policy.rules();
            let mut lock = get_dep_component_mut!(ref self, Lock);
            let was_held = lock.hold();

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

            lock.set(was_held);
            result
        }

        /// For an allowance that no cap has counted, so that what the signer pulls through it is.
        fn drop_credit(
            ref self: ComponentState<TContractState>, token: ContractAddress, spender: felt252
        ) {
            self.limiter_credits.write((token, spender), Default::default());
        }

        fn count_allowance(
            ref self: ComponentState<TContractState>,
            rule: Rule,
            spender: felt252,
            amount: u256,
            mut credit: Credit,
            context: Context,
        ) {
            let mut spending = get_dep_component_mut!(ref self, Spending);
            spending.count(rule, amount, context);
            credit.amount += amount.low;
            self.limiter_credits.write((rule.token, spender), credit);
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
            let mut fall = tokens::fall(rule.token, context.account, balance);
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
            let mut spending = get_dep_component_mut!(ref self, Spending);
            spending.charge(rule, fall, balance.unwrap_or(0), context.now);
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
}
