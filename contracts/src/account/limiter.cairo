//! Runs the account's calls: the signer's within the caps, and those of two parties past them.

#[starknet::component]
pub mod LimiterComponent {
    use starknet::account::Call;
    use starknet::{ContractAddress, get_contract_address};
    use super::super::any_calls::AnyCallsComponent::InternalTrait as AnyCallsInternal;
    use super::super::any_calls::AnyCallsComponent;
    use super::super::call_list::CallListComponent::InternalTrait as CallListInternal;
    use super::super::call_list::CallListComponent;
    use super::super::lasting::LastingComponent::InternalTrait as LastingInternal;
    use super::super::lasting::LastingComponent;
    use super::super::listed_calls::ListedCallsComponent::InternalTrait as ListedCallsInternal;
    use super::super::listed_calls::{ListedCallsComponent, OpenAllowance};
    use super::super::lock::LockComponent::InternalTrait as LockInternal;
    use super::super::lock::LockComponent;
    use super::super::policy::PolicyComponent::InternalTrait as PolicyInternal;
    use super::super::policy::{PolicyComponent, Rule};
    use super::super::spending::SpendingComponent::InternalTrait as SpendingInternal;
    use super::super::spending::{Context, SpendingComponent};
    use super::super::status::StatusComponent::InternalTrait as StatusInternal;
    use super::super::status::{StatusComponent, StatusTrait};
    use super::super::tokens::Effect;
    use super::super::window::WindowComponent::InternalTrait as WindowInternal;
    use super::super::window::WindowComponent;
    use super::super::{errors, tokens};

    #[storage]
    pub struct Storage {}

    #[event]
    #[derive(Drop, starknet::Event)]
    pub enum Event {}

    #[generate_trait]
    pub impl InternalImpl<
        TContractState,
        +HasComponent<TContractState>,
        +Drop<TContractState>,
        impl Statuses: StatusComponent::HasComponent<TContractState>,
        impl Policies: PolicyComponent::HasComponent<TContractState>,
        impl Window: WindowComponent::HasComponent<TContractState>,
        impl Spending: SpendingComponent::HasComponent<TContractState>,
        impl Lock: LockComponent::HasComponent<TContractState>,
        impl CallList: CallListComponent::HasComponent<TContractState>,
        impl Lasting: LastingComponent::HasComponent<TContractState>,
        impl AnyCalls: AnyCallsComponent::HasComponent<TContractState>,
        impl ListedCalls: ListedCallsComponent::HasComponent<TContractState>,
    > of InternalTrait<TContractState> {
        /// The caller has checked that the account is not frozen, or that this is one action.
        /// `was_held` says whether it holds the lock.
        fn run(
            ref self: ComponentState<TContractState>,
            calls: Span<Call>,
            account: ContractAddress,
            now: u64,
            was_held: bool,
        ) -> Array<Span<felt252>> {
            let context = Context { account, now, may_have_lasting: true };
            // Most transactions are one transfer, which means the same with a list and without.
            let mut rest = calls;
            if let Option::Some(call) = rest.pop_front() {
                if rest.is_empty() && *call.selector == selector!("transfer") {
                    if let Option::Some(rule) = get_dep_component!(@self, Policies).rule(*call.to) {
                        let (recipient, amount) = tokens::address_and_amount(*call.calldata);
                        let mut spending = get_dep_component_mut!(ref self, Spending);
                        spending.count_transfer(rule, recipient, amount, context);
                        return array![tokens::run(call)];
                    }
                }
            }
            self.run_many(calls, context, was_held)
        }

        fn run_many(
            ref self: ComponentState<TContractState>,
            calls: Span<Call>,
            mut context: Context,
            was_held: bool,
        ) -> Array<Span<felt252>> {
            let epoch = get_dep_component!(@self, Statuses).get().epoch;
            let is_listed = get_dep_component!(@self, CallList).is_on();
            // Under a list the lock is held throughout: calls that came in between could change an
            // open allowance before it is counted.
            let mut lock = get_dep_component_mut!(ref self, Lock);
            if is_listed {
                lock.set(true);
                context.may_have_lasting = !get_dep_component!(@self, Lasting).is_empty();
            }

            let mut spenders = array![];
            let mut open = array![];
            let mut results = array![];
            for call in calls {
                // Any earlier call may have relayed a freeze, a rotation or a change.
                if !results.is_empty() {
                    let latest = get_dep_component!(@self, Statuses).get();
                    assert(!latest.is_frozen(context.now), errors::FROZEN);
                    assert(latest.epoch == epoch, errors::EPOCH_ENDED);
                }
                let result = if *call.to == context.account {
                    context.may_have_lasting = true;
                    self.run_on_self(call, is_listed && !was_held && open.is_empty())
                } else {
                    self.run_one(call, is_listed, context, ref spenders, ref open)
                };
                results.append(result);
            };

            if is_listed {
                let mut listed = get_dep_component_mut!(ref self, ListedCalls);
                listed.close(open.span(), context);
                lock.set(was_held);
            }
            results
        }

        /// The account relays to itself as anyone may: no entry point trusts its caller.
        fn run_on_self(
            ref self: ComponentState<TContractState>, call: @Call, unlocks: bool
        ) -> Span<felt252> {
            assert(*call.selector != selector!("execute_from_outside_v2"), errors::REENTRY);
            let mut lock = get_dep_component_mut!(ref self, Lock);
            if unlocks {
                lock.set(false);
            }
            let result = tokens::run(call);
            if unlocks {
                lock.set(true);
            }
            result
        }

        fn run_one(
            ref self: ComponentState<TContractState>,
            call: @Call,
            is_listed: bool,
            context: Context,
            ref spenders: Array<felt252>,
            ref open: Array<OpenAllowance>,
        ) -> Span<felt252> {
            let mut listed = get_dep_component_mut!(ref self, ListedCalls);
            let mut any = get_dep_component_mut!(ref self, AnyCalls);
            let rule: Rule = match get_dep_component!(@self, Policies).rule(*call.to) {
                Option::Some(rule) => rule,
                Option::None => {
                    if is_listed {
                        return ListedCallsInternal::run_on_other(
                            ref listed, call, context, ref open
                        );
                    }
                    return AnyCallsInternal::run_on_other(ref any, call, context, spenders.span());
                },
            };
            let mut spending = get_dep_component_mut!(ref self, Spending);
            let effect = tokens::effect(call);
            match effect {
                Effect::Transfer((
                    recipient, amount
                )) => spending.count_transfer(rule, recipient, amount, context),
                Effect::TransferFrom(amount) => spending.count(rule, amount, context),
                _ => {
                    if is_listed {
                        return ListedCallsInternal::run_on_token(
                            ref listed, call, rule, effect, context, ref open
                        );
                    }
                    return AnyCallsInternal::run_on_token(
                        ref any, call, rule, effect, context, ref spenders
                    );
                },
            }
            tokens::run(call)
        }

        /// Runs calls that two parties signed. Nothing is counted.
        fn run_uncounted(
            ref self: ComponentState<TContractState>, calls: Span<Call>
        ) -> Array<Span<felt252>> {
            let mut lock = get_dep_component_mut!(ref self, Lock);
            lock.acquire();
            let mut results = array![];
            for call in calls {
                results.append(tokens::run(call));
            };
            for call in calls {
                if let Option::Some(spender) = tokens::raised_spender(call) {
                    self.follow_allowance(*call.to, spender);
                }
            };
            // The calls may have moved most of a balance, and a share of the old one could be all
            // that is left.
            let mut window = get_dep_component_mut!(ref self, Window);
            window.forget_peaks();
            lock.set(false);
            results
        }

        /// Remembers an allowance that two parties left open, and forgets one that they did not.
        fn follow_allowance(
            ref self: ComponentState<TContractState>, token: ContractAddress, spender: felt252
        ) {
            let mut any = get_dep_component_mut!(ref self, AnyCalls);
            any.drop_credit(token, spender);

            // With no list nothing depends on this, so it must not make the calls fail: it asks no
            // unknown contract, and does without room.
            let is_listed = get_dep_component!(@self, CallList).is_on();
            let mut lasting = get_dep_component_mut!(ref self, Lasting);
            if is_listed || get_dep_component!(@self, Policies).rule(token).is_some() {
                if tokens::has_allowance(token, get_contract_address(), spender) {
                    assert(lasting.remember(token, spender) || !is_listed, errors::TOO_MANY);
                } else {
                    lasting.forget(token, spender);
                }
            }
        }
    }
}
