using System.Security.Cryptography;
using Guardian.Protocol.Tokens;
using Guardian.Sandbox;
using Guardian.Starknet.Accounts;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;
using Guardian.Starknet.Transactions;

namespace Guardian.Contract.Tests.Fixtures;

[CollectionDefinition]
public sealed class OnSharedChains : ICollectionFixture<SharedChains>;

/// <summary>
/// A test with an account of its own. It holds 1,000 each of two tokens, of which 100 may leave in a day.
/// </summary>
[Collection<OnSharedChains>]
public abstract class AccountTest(SharedChains chains)
{
    protected const string OverCap = AccountContract.OverCap;
    protected const string IsFrozen = "Guardian: account is frozen";
    protected const string BadSignature = "Guardian: bad signature";
    protected const string BadVote = "Guardian: bad vote";
    protected const string NeedsTwo = "Guardian: needs two parties";
    protected const string NoProposal = "Guardian: no such proposal";

    protected static readonly TimeSpan Second = TimeSpan.FromSeconds(1);
    protected static readonly TimeSpan Hour = TimeSpan.FromHours(1);
    protected static readonly TimeSpan Day = TimeSpan.FromDays(1);
    protected static readonly TimeSpan Period = TimeSpan.FromDays(3);

    private SharedContracts? contracts;
    private AccountContract? account;

    private protected SharedContracts Contracts =>
        contracts ?? throw new InvalidOperationException("A test starts with OpenAsync.");

    private protected AccountContract Account =>
        account ?? throw new InvalidOperationException("A test starts with OpenAsync.");

    private protected TestChain Chain => Contracts.Chain;

    protected Address Me => Account.Address;

    private protected Erc20 Coin => new(Chain.Client, Contracts.Coin);

    private protected Erc20 Odd => new(Chain.Client, Contracts.Odd);

    protected Address Puppet => Contracts.Puppet;

    /// <summary>An address that holds nothing at first.</summary>
    protected Address Stranger { get; } = new(NewFelt());

    /// <summary>The midnight at which the account was opened.</summary>
    protected DateTimeOffset Start { get; private set; }

    protected Policy DefaultPolicy =>
        new([Cap.OfAmount(Contracts.Coin, 100u), Cap.OfAmount(Contracts.Odd, 100u)])
        {
            FeeBudget = TestChain.Tokens(1000),
        };

    protected static Felt NewFelt() => BitConverter.ToUInt128(RandomNumberGenerator.GetBytes(16));

    private protected static AccountEvent[] EventsOf(Receipt receipt, Address emitter) =>
        [
            .. receipt
                .Events.Where(emitted => emitted.From == emitter)
                .Select(emitted =>
                    AccountEvent.Read(emitted) ?? throw new FormatException($"Unknown event {emitted.Keys[0]}.")
                ),
        ];

    /// <summary>Why a transaction was refused, in validation or in execution; null when it succeeded.</summary>
    protected static async Task<string?> ErrorOfAsync(Func<Task> send)
    {
        try
        {
            await send();
            return null;
        }
        catch (TransactionRevertedException reverted)
        {
            return reverted.Receipt.RevertReason!.Message;
        }
        catch (RpcErrorException refused) when (refused.Reason is not null)
        {
            return refused.Reason.Message;
        }
    }

    /// <summary>Takes the chain, and moves it to the next midnight so that buckets start where tests expect.</summary>
    protected async Task UseAsync(ChainKind kind)
    {
        contracts = await SharedContracts.OnAsync(await chains.GetAsync(kind));
        Start = DateTimeOffset.FromUnixTimeSeconds((long)(await Chain.NowAsync() / 86400 + 1) * 86400);
        await AtAsync(Start);
    }

    protected async Task OpenAsync(ChainKind kind, Func<Policy, Policy>? policy = null, bool recoveryKey = true)
    {
        await UseAsync(kind);
        await OpenAsync(
            Plan(policy?.Invoke(DefaultPolicy) ?? DefaultPolicy) with
            {
                Recovery = recoveryKey ? Recovery.PublicKey : default,
            }
        );
    }

    /// <summary>Deploys and funds an account, which is the test's from then on.</summary>
    protected async Task OpenAsync(NewAccount plan)
    {
        // Not validated here, since tests check what the contract itself refuses.
        var deploy = new DeployAccountTransaction(plan.DeployedClass, plan.Salt, Calldata.Of(plan));
        await RelayAsync(
            UniversalDeployer.Deploy(deploy.ClassHash, deploy.Salt, deploy.ConstructorCalldata),
            Call.Of(Contracts.Coin, "mint", deploy.Account, 1000u, 0u),
            Call.Of(Contracts.Odd, "mint", deploy.Account, 1000u, 0u),
            new Erc20(Chain.Client, DevChain.Strk).Transfer(deploy.Account, TestChain.Tokens(100))
        );
        account = new(Chain.Client, deploy.Account);
    }

    /// <summary>Of the second class, whatever the policy.</summary>
    protected static NewAccount Plan(Policy policy) =>
        new(Owner.PublicKey, Recovery.PublicKey, TwoOfThree, policy, NewFelt()) { Class = NewAccount.SecondClassHash };

    protected async Task<NewAccount> OfFirstClassAsync(NewAccount plan) =>
        plan with
        {
            Class = await Chain.DeclareAsync("account"),
        };

    /// <summary>The next transaction runs at exactly this time.</summary>
    protected Task AtAsync(DateTimeOffset time) => Chain.Dev.SetTimeAsync(time);

    protected Task WaitAsync(TimeSpan time) => Chain.Dev.AdvanceTimeAsync(time);

    protected Task<AccountState> StateAsync() => Account.GetStateAsync();

    private protected SendingAccount SignedBy(ITransactionSigner key) => new(Chain.Client, Me, key, ChainIds.Sepolia);

    /// <summary>
    /// Sends calls from the account, signed by its first owner key. A revert throws, as in all below.
    /// </summary>
    private protected Task<Receipt> SpendAsync(params Call[] calls) => SpendAsync(Owner, calls);

    private protected async Task<Receipt> SpendAsync(PrivateKey key, params Call[] calls) =>
        (await SignedBy(key).InvokeAsync(calls, TestChain.Unestimated)).EnsureSucceeded();

    /// <summary>Sends calls from an account that has no part in this one.</summary>
    private protected async Task<Receipt> RelayAsync(params Call[] calls) =>
        (await Chain.Payer.InvokeAsync(calls, TestChain.Unestimated)).EnsureSucceeded();

    protected async Task<Ballot> BallotAsync(AccountAction action) => Ballot.For(await StateAsync(), action, 30 * Day);

    protected static Call Signed(Ballot ballot, params PrivateKey[] voters) =>
        ballot.ToCall(voters.Select(ballot.Sign));

    private protected async Task<Receipt> VoteAsync(AccountAction action, params PrivateKey[] voters) =>
        await RelayAsync(Signed(await BallotAsync(action), voters));

    protected async Task<Proposal> ProposeAsync(Party party, Change change)
    {
        await VoteAsync(new Propose(party, change), KeysOf(party));
        return (await StateAsync()).ProposalOf(party)!;
    }

    private protected Task<Receipt> CompleteAsync(Proposal proposal) => RelayAsync(Account.Complete(proposal));

    protected Call Pay(Amount amount) => Coin.Transfer(Stranger, amount);

    protected Call Play(params Call[] calls) => Call.Of(Puppet, "play", Call.Multicall(calls));

    /// <summary>For the puppet to make: takes the account's tokens through an allowance.</summary>
    private protected Call Pull(Erc20 token, Amount amount) =>
        Call.Of(token.Address, "transfer_from", Me, Stranger, amount.Low, 0u);

    /// <summary>For the puppet to make: destroys the account's odd tokens, with no allowance.</summary>
    protected Call Burn(Amount amount) => Call.Of(Contracts.Odd, "burn", Me, amount.Low, 0u);

    private protected OutsideExecution Outside(params Call[] calls) =>
        OutsideExecution.For(ChainIds.Sepolia, Me, calls, Start + 999 * Day);

    private protected static Call Signed(OutsideExecution outside, PrivateKey key) =>
        outside.ToCall(key.Sign(outside.Hash()));

    protected async Task<(Amount Coin, Amount Odd)> BalancesAsync()
    {
        var odd = await Chain.Client.CallAsync(Call.Of(Contracts.Odd, "held_by", Me));
        return (await Coin.GetBalanceAsync(Me), Amount.FromFelts(odd[0], odd[1]));
    }

    protected async Task HoldsAsync(uint coin = 1000, uint odd = 1000) =>
        Assert.Equal((coin, odd), await BalancesAsync());

    /// <summary>Asserts the exact error, and that neither balance moved.</summary>
    protected async Task RefusedAsync(string error, Func<Task> send)
    {
        var before = await BalancesAsync();
        Assert.Equal(error, await ErrorOfAsync(send));
        Assert.Equal(before, await BalancesAsync());
    }
}
