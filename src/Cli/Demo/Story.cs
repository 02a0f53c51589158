using Guardian.Client;
using Guardian.Grains.Notices;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Network;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Words;
using Guardian.Sandbox;
using Guardian.Starknet;
using Guardian.Starknet.Rpc;

namespace Guardian.Cli.Demo;

/// <param name="BalanceBefore">After deployment, and before any spending.</param>
internal sealed record Outcome(
    Address Account,
    Address Token,
    PublicKey OwnerKeyBefore,
    Amount BalanceBefore,
    IReadOnlyList<Felt> Transactions
);

/// <summary>The demo's three accounts. A step with an unexpected result ends the demo with an error.</summary>
internal sealed class Story(
    RpcClient rpc,
    Trial trial,
    IGuardianClient wallet,
    Narrator tell,
    CancellationToken cancellation
)
{
    private static readonly Address Thief = new(Felt.FromShortString("the thief")),
        Shop = new(Felt.FromShortString("a shop"));

    public async Task<Outcome> TheftAsync()
    {
        var (user, vault, before, _) = await RobAsync();
        tell.Say("The user answers no.");
        await DenyAsync(user);
        await TakeBackAsync(user, vault, before);
        return new(user.Address, user.Token.Address, user.Owner.PublicKey, before, tell.Transactions);
    }

    /// <summary>The same theft, and then whoever runs the demo is the user.</summary>
    public async Task InteractiveAsync()
    {
        var (user, vault, before, letter) = await RobAsync();
        tell.Say($"You are the user. Open {letter.Link}");
        tell.Say("This terminal plays your wallet, recovery key and answer key. Ctrl+C ends it.");
        while (true)
        {
            var status = await wallet.GetStatusAsync(user.Address, cancellation);
            if (status.Chain.IsRotated)
            {
                tell.Say("You answered no.");
                await TakeBackAsync(user, vault, before, pause: TimeSpan.FromSeconds(10));
            }
            else if (
                status.Motions.FirstOrDefault(motion => motion is { Stage: MotionStage.Voting, Automatic: false }) is
                { } asked
            )
            {
                tell.Say($"Your answer key signs: {BallotWords.Of(asked.Signed.Ballot).Title}.");
                if (
                    await wallet.CarryAsync(
                        Protocol.Votes.SignedBallot.Answered(asked.Signed.Ballot, user.AnswerKey),
                        cancellation
                    ) is
                    { Transaction: not null } done
                )
                {
                    await tell.MotionAsync(user, done);
                }
            }

            await Task.Delay(200, cancellation);
        }
    }

    public async Task<Outcome> VoluntaryAsync()
    {
        tell.Chapter("2. A large payment of the user's own");
        var (user, before) = await OpenAsync();
        tell.Say("The user spends 55 %, and the chain refuses the next 100 STRK.");
        await SendAsync(user, user.Owner, Shop, before * 55u / 100u);
        await FailToSendAsync(user, Shop, User.Strk(100));
        tell.Show(await QuestionAsync(user));

        tell.Say("The user answers yes with the answer key, and asks for 100 STRK more.");
        var status = await SeenAsync(user);
        await tell.MotionAsync(
            user,
            await wallet.CarryAsync(await user.ConfirmAsync(status, User.Strk(100)), cancellation)
        );
        tell.Say("The transfer now succeeds, with the same key.");
        await SendAsync(user, user.Owner, Shop, User.Strk(100));
        await tell.StandingAsync(user, before);
        Require(
            (await user.Contract.GetStateAsync(cancellation: cancellation)).Signer == user.Owner.PublicKey,
            "the key stays the same"
        );
        return new(user.Address, user.Token.Address, user.Owner.PublicKey, before, tell.Transactions);
    }

    public async Task EscapeAsync()
    {
        tell.Chapter("3. A theft with no recovery key");
        var period = TimeSpan.FromHours(1);
        var (user, before) = await OpenAsync(withRecoveryKey: false, policy => policy with { SecurityPeriod = period });
        tell.Say("A thief takes 55 %. The user answers no, and a guardian freezes the account.");
        await SendAsync(user, user.Owner, Thief, before * 55u / 100u);
        await DenyAsync(user);
        await tell.MotionAsync(
            user,
            await wallet.UntilDoneAsync(user.Address, motion => motion.Signed.Ballot.Action is Freeze, cancellation)
        );

        tell.Say(
            "The quorum starts an escape to a new key. The user thinks again and cancels it, which changes nothing."
        );
        var mistake = await wallet.CarryAsync(
            await user.AnswerAsync(new Propose(Party.Quorum, new NewOwnerKey(PrivateKey.Generate().PublicKey))),
            cancellation
        );
        await tell.MotionAsync(user, mistake);
        await tell.MotionAsync(
            user,
            await wallet.CarryAsync(
                await user.AnswerAsync(new CancelProposal(Party.Quorum, mistake.Hash)),
                cancellation
            )
        );
        await tell.StandingAsync(user, before);

        var key = PrivateKey.Generate().PublicKey;
        tell.Say($"The quorum starts another, to the key {Wording.Short(key)}.");
        await tell.MotionAsync(
            user,
            await wallet.CarryAsync(
                await user.AnswerAsync(new Propose(Party.Quorum, new NewOwnerKey(key))),
                cancellation
            )
        );
        tell.Say(
            $"The chain's clock moves on by the security period, here {Wording.Of(period)}, and a reminder completes "
                + "the escape."
        );
        await new DevChain(rpc).AdvanceTimeAsync(period, cancellation);
        await wallet.UntilAsync(user.Address, "the escape", status => status.Chain.Owner == key, cancellation);
        await tell.StandingAsync(user, before);
    }

    private async Task<(User User, Vault Vault, Amount Before, Letter Letter)> RobAsync()
    {
        tell.Chapter("1. A theft");
        var vault = await Vault.DeployAsync(rpc, cancellation);
        var (user, before) = await OpenAsync(adjust: policy => policy with { Calls = vault.Entries });
        await vault.FundAsync(user.Address, User.Strk(500), cancellation);
        tell.Say("The user also holds a position in a vault, whose calls the policy lists.");
        await tell.PositionAsync(user, vault);
        tell.Say("A thief with the owner key tries to take everything.");
        await FailToSendAsync(user, Thief, before - User.Strk(1));
        await FailToRedeemAsync(user, vault);
        tell.Say("The thief takes 55 %, and the chain refuses more.");
        await SendAsync(user, user.Owner, Thief, await user.GetBalanceAsync() * 55u / 100u);
        await FailToSendAsync(user, Thief, User.Strk(1));
        await tell.StandingAsync(user, before);

        var letter = await QuestionAsync(user);
        tell.Show(letter);
        return (user, vault, before, letter);
    }

    private async Task TakeBackAsync(User user, Vault vault, Amount before, TimeSpan pause = default)
    {
        tell.Say("The guardians vote to rotate the key, and the relayer sends their votes.");
        await tell.MotionAsync(
            user,
            await wallet.UntilDoneAsync(user.Address, motion => motion.Signed.Ballot.Action is Rotate, cancellation)
        );
        await tell.StandingAsync(user, before);
        await RefuseStolenKeyAsync(user);
        await Task.Delay(pause, cancellation);

        var owner = PrivateKey.Generate();
        tell.Say("The user sets a new owner key, with the recovery key and the quorum.");
        await tell.MotionAsync(user, await wallet.CarryAsync(await user.SetOwnerAsync(owner.PublicKey), cancellation));
        tell.Say("The new key has a full cap. The user takes 100 STRK out of the vault, and pays a shop with it.");
        var amount = User.Strk(100);
        var sent = await user.As(owner)
            .InvokeAsync(
                [vault.Redeem(amount, user.Address, user.Address), user.Token.Transfer(Shop, amount)],
                cancellation: cancellation
            );
        (await tell.TransactionAsync(sent.TransactionHash)).EnsureSucceeded();
        await tell.StandingAsync(user, before);
        await tell.PositionAsync(user, vault);
    }

    private async Task<(User User, Amount Before)> OpenAsync(
        bool withRecoveryKey = true,
        Func<Policy, Policy>? adjust = null
    )
    {
        var user = await User.DeployAsync(rpc, trial.Guardians, withRecoveryKey, policy =>
            (adjust ?? (same => same))(policy with { Calls = [] })
        );
        tell.Say(
            "A user deploys an account with a daily cap of 55 % and three guardians, of whom two are a quorum. The "
                + "wallet enrols it."
        );
        tell.Detail($"account {user.Address}");
        await tell.TransactionAsync(user.Deployment);
        await user.EnrolAsync(wallet);
        var before = await user.GetBalanceAsync();
        await tell.StandingAsync(user, before);
        return (user, before);
    }

    private async Task RefuseStolenKeyAsync(User user)
    {
        try
        {
            await user.ForceTransferAsync(user.Owner, Thief, 1u);
            Require(false, "the stolen key is refused");
        }
        catch (RpcErrorException error) when (error.Reason is { } reason)
        {
            tell.Say($"The chain refuses the stolen key: {reason}");
        }
    }

    private async Task SendAsync(User user, PrivateKey key, Address to, Amount amount)
    {
        var sent = await user.As(key).InvokeAsync([user.Token.Transfer(to, amount)], cancellation: cancellation);
        (await tell.TransactionAsync(sent.TransactionHash)).EnsureSucceeded();
    }

    private async Task FailToSendAsync(User user, Address to, Amount amount)
    {
        var receipt = await tell.TransactionAsync(
            (await user.ForceTransferAsync(user.Owner, to, amount)).TransactionHash
        );
        Require(receipt.RevertReason?.Message == AccountContract.OverCap, "the cap reverts the transfer");
    }

    private async Task FailToRedeemAsync(User user, Vault vault)
    {
        tell.Say("The thief tells the vault to pay out the position to the thief.");
        var shares = await vault.SharesOfAsync(user.Address);
        var sent = await user.ForceAsync(
            user.Owner,
            vault.Redeem(shares, Thief, user.Address),
            vault.Redeem(shares, user.Address, user.Address)
        );
        var receipt = await tell.TransactionAsync(sent.TransactionHash);
        Require(
            RefusedCall.Parse(receipt.RevertReason?.Message)?.Reason == RefusedCall.WrongArgument,
            "the vault pays only the account"
        );
    }

    private async Task DenyAsync(User user) =>
        await wallet.DenyAsync(user.Address, (await SeenAsync(user)).Incident!.Number, cancellation);

    /// <summary>The account's status, once its incident holds the latest transaction.</summary>
    private async Task<AccountStatus> SeenAsync(User user)
    {
        var block = (await rpc.WaitForReceiptAsync(tell.Transactions[^1], cancellation: cancellation)).BlockNumber;
        return await wallet.UntilAsync(
            user.Address,
            "the incident",
            status => status.Incident is not null && status.Block >= block,
            cancellation
        );
    }

    /// <summary>The "was this you?" message about the outflow.</summary>
    private Task<Letter> QuestionAsync(User user) =>
        Waiting.ForAsync(
            "the message",
            () =>
                Task.FromResult(
                    trial.Inbox.Letters.FirstOrDefault(letter =>
                        letter.Notice.Account == user.Address
                        && letter.Notice.Kind == NoticeKind.WasThisYou
                        && letter.Notice.Lines.Any(line => line.Contains(" went to "))
                    )
                ),
            cancellation
        );

    private static void Require(bool holds, string what)
    {
        if (!holds)
            throw new CommandException($"The demo went wrong: it should be that {what}.");
    }
}
