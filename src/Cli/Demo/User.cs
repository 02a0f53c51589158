using Guardian.Client;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Answers;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Network;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Votes;
using Guardian.Sandbox;
using Guardian.Starknet;
using Guardian.Starknet.Accounts;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;

namespace Guardian.Cli.Demo;

/// <summary>
/// A user on a development chain: an account with 1,000 STRK under a cap of 55 %, and the keys to it.
/// </summary>
internal sealed class User(RpcClient rpc)
{
    public PrivateKey Owner { get; } = PrivateKey.Generate();

    public PrivateKey Recovery { get; } = PrivateKey.Generate();

    public PrivateKey AnswerKey { get; } = PrivateKey.Generate();

    public Address Address { get; private set; }

    public Felt Deployment { get; private set; }

    public AccountContract Contract => new(rpc, Address);

    public Erc20 Token { get; } = new(rpc, DevChain.Strk);

    public static Amount Strk(ulong whole) => (Amount)whole * 1_000_000_000_000_000_000;

    public static async Task<User> DeployAsync(
        RpcClient rpc,
        GuardianSet guardians,
        bool withRecoveryKey = true,
        Func<Policy, Policy>? adjust = null,
        AccountClass? accountClass = null
    )
    {
        var user = new User(rpc);
        var policy = new Policy([Cap.OfShare(DevChain.Strk, 5500)])
        {
            AnswerKeys = [AnswerKeys.Hash(user.AnswerKey.PublicKey)],
        };
        var recovery = withRecoveryKey ? user.Recovery.PublicKey : PublicKey.Zero;
        var deploy = new NewAccount(
            user.Owner.PublicKey,
            recovery,
            guardians,
            adjust?.Invoke(policy) ?? policy,
            Salt: 0u
        )
        {
            Class = (accountClass ?? AccountClass.Second).Hash,
        }.ToTransaction();
        user.Address = deploy.Account;

        await new DevChain(rpc).MintAsync(user.Address, Strk(1000));
        var receipt = await user.As(user.Owner)
            .DeployAsync(
                deploy.ClassHash,
                deploy.Salt,
                deploy.ConstructorCalldata,
                new() { EstimateWithValidation = true }
            );
        user.Deployment = receipt.EnsureSucceeded().TransactionHash;
        return user;
    }

    /// <summary>The account as a sender that signs with this key.</summary>
    public SendingAccount As(PrivateKey key) => new(rpc, Address, key);

    public Task<Amount> GetBalanceAsync() => Token.GetBalanceAsync(Address);

    /// <summary>Sends a transfer even if it must revert, which an SDK's estimate would have stopped.</summary>
    public Task<Receipt> ForceTransferAsync(PrivateKey key, Address to, Amount amount) =>
        ForceAsync(key, Token.Transfer(to, amount), Token.Transfer(to, 0u));

    /// <param name="estimated">A call that would pass, and costs about as much.</param>
    public async Task<Receipt> ForceAsync(PrivateKey key, Call call, Call estimated)
    {
        var estimate = await As(key).EstimateAsync([estimated]);
        return await As(key).InvokeAsync([call], new() { Bounds = estimate.ToBounds(amountMarginPercent: 200) });
    }

    public async Task<Ballot> DraftAsync(AccountAction action) => Ballot.For(await Contract.GetStateAsync(), action);

    public async Task<SignedBallot> AnswerAsync(AccountAction action) =>
        SignedBallot.Answered(await DraftAsync(action), AnswerKey);

    public async Task<AccountStatus> EnrolAsync(IGuardianClient client, Contact? contact = null)
    {
        var action = new SetContact(contact ?? new("user@example.org"), DateTimeOffset.UtcNow);
        await client.EnrolAsync(SignedBallot.Answered(await client.DraftAsync(Address, action), AnswerKey));
        return await client.GetStatusAsync(Address);
    }

    /// <summary>"It was me, and let me move this much more."</summary>
    public async Task<SignedBallot> ConfirmAsync(AccountStatus shown, Amount more)
    {
        var ballot = await DraftAsync(
            new Grant(Token.Address, more, (await Contract.GetStateAsync()).Now.AddHours(12))
        );
        return SignedBallot.Answered(await ConfirmingAsync(ballot, shown.Block), AnswerKey);
    }

    public async Task<Ballot> ConfirmingAsync(Ballot ballot, ulong block) =>
        ballot.Confirming(block, (await rpc.GetBlockHeaderAsync(BlockId.Number(block))).Hash!.Value);

    /// <summary>The recovery key is one party, and the user's answer gets the quorum's votes as the other.</summary>
    public async Task<SignedBallot> SetOwnerAsync(PublicKey key)
    {
        var signed = await AnswerAsync(new MakeChange(new NewOwnerKey(key)));
        return signed.With(signed.Ballot.Sign(Recovery));
    }
}
