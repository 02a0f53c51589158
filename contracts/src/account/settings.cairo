//! A policy and its extension as one: they are checked against each other, and set together.

#[starknet::component]
pub mod SettingsComponent {
    use super::super::call_list::CallListComponent::InternalTrait as CallListInternal;
    use super::super::call_list::CallListComponent;
    use super::super::extension::check_extension;
    use super::super::policy::PolicyComponent::InternalTrait as PolicyInternal;
    use super::super::policy::{PolicyComponent, check as check_policy};
    use super::super::status::StatusComponent;
    use super::super::types::{Extension, Policy};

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
        +StatusComponent::HasComponent<TContractState>,
        impl Policies: PolicyComponent::HasComponent<TContractState>,
        impl CallList: CallListComponent::HasComponent<TContractState>,
    > of InternalTrait<TContractState> {
        fn extension(self: @ComponentState<TContractState>) -> Extension {
            let policies = get_dep_component!(self, Policies);
            let list = get_dep_component!(self, CallList);
            Extension {
                lists_calls: list.is_on(),
                calls: list.get(),
                trusted: policies.trusted(),
                total: policies.total(),
                weights: policies.weights(),
                allow_logins: policies.allows_logins(),
            }
        }

        /// Returns the extension that would hold: with none given, the present one.
        fn check(
            self: @ComponentState<TContractState>, policy: Policy, extension: Option<Extension>
        ) -> Extension {
            let extension = match extension {
                Option::Some(extension) => extension,
                Option::None => self.extension(),
            };
            check_policy(policy);
            check_extension(extension, policy.caps);
            extension
        }

        fn set(
            ref self: ComponentState<TContractState>, policy: Policy, extension: Option<Extension>
        ) {
            let checked = self.check(policy, extension);
            let mut policies = get_dep_component_mut!(ref self, Policies);
            policies.set(policy, checked);
            if extension.is_some() {
                let mut list = get_dep_component_mut!(ref self, CallList);
                list.set(checked.lists_calls, checked.calls);
            }
        }
    }
}
