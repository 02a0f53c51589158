using Guardian.Protocol.Tokens;

namespace Guardian.Contract.Tests.Promises;

/// <summary>Random histories, with P1, P2 and P3 checked after every step and P5 at the end.</summary>
public sealed class PromiseTests(SharedChains chains) : RandomHistory(chains)
{
    private const int Moves = 200;

    /// <summary>Twelve, unless GUARDIAN_TEST_SEEDS asks for more.</summary>
    public static TheoryData<int> Seeds { get; } =
    [
        .. Enumerable.Range(
            1,
            int.TryParse(Environment.GetEnvironmentVariable("GUARDIAN_TEST_SEEDS"), out var count) ? count : 12
        ),
    ];

    [Theory, MemberData(nameof(Seeds))]
    public async Task P1_P2_P3_and_P5_hold_in_a_random_history(int seed)
    {
        var history = await PlayAsync(ChainKind.Sandbox, seed);

        // A history in which nothing is spent, or nothing refused, would pass without testing anything.
        Assert.Contains(history, line => line.StartsWith("spend", StringComparison.Ordinal) && line.Contains("-> ok"));
        Assert.Contains(history, line => line.Contains(OverCap));
    }

    [Theory, InlineData(3), InlineData(8)]
    public async Task They_still_hold_for_the_first_class_through_this_versions_binding(int seed) =>
        Assert.Contains(await PlayAsync(ChainKind.Sandbox, seed, firstClass: true), line => line.Contains(OverCap));

    [Theory, Trait("Chain", "Devnet"), InlineData(2), InlineData(3)]
    public async Task The_same_seed_gives_the_same_history_on_devnet(int seed) =>
        Assert.Equal(await PlayAsync(ChainKind.Devnet, seed), await PlayAsync(ChainKind.Sandbox, seed));

    private async Task<List<string>> PlayAsync(ChainKind kind, int seed, bool firstClass = false)
    {
        await BeginAsync(kind, seed, firstClass);
        var (control, outflow, history) = (new ControlMonitor(), new OutflowMonitor(), new List<string>());
        var seen = await LookAsync();
        for (var count = 0; count < Moves; count++)
        {
            var move = NextMove(seen);
            for (var time = 0; time < move.Times; time++)
            {
                var step = new Step(seen, move, await ErrorOfAsync(move.Send), await LookAsync());
                seen = step.After;
                history.Add($"{move.Label} -> {step.Error ?? "ok"}; {Describe(seen)}");
                TestContext.Current.TestOutputHelper?.WriteLine(history[^1]);
                outflow.Check(step, control.Check(step));
            }
        }

        var error = await ErrorOfAsync(() => RegainControlAsync(seen, ownerKeyLost: seed % 2 == 0));
        Assert.True(error is null, $"P5: the user could not regain control without guardians: {error}");
        await HoldsAsync(coin: 0, odd: 0);
        return history;
    }

    /// <summary>P5: the guardians vanish, whatever state they leave, and the user takes everything out.</summary>
    private async Task RegainControlAsync(Snapshot seen, bool ownerKeyLost)
    {
        var state = seen.State;
        PrivateKey[] keys;
        if (state.Recovery.IsZero)
        {
            // An escape that the quorum left behind bars a lone owner until it expires.
            if (state.ProposalOf(Party.Quorum) is { } escape)
                await AtAsync(Now = escape.ExpiresAt);
            keys = [KeyOf(state.Owner), UnusedKey(state)];
            await WaitOutAsync(new(Party.Owner, new NewRecoveryKey(keys[1].PublicKey)), keys[0]);
        }
        else
        {
            keys = [KeyOf(state.Recovery), ownerKeyLost ? UnusedKey(state) : KeyOf(state.Owner)];
            if (ownerKeyLost)
                await WaitOutAsync(new(Party.Recovery, new NewOwnerKey(keys[1].PublicKey)), keys[0]);
        }

        var sweep = seen.Holdings.Select(held =>
            new Erc20(Chain.Client, held.Token).Transfer(Stranger, Amount.FromBigInteger(held.Balance))
        );
        await VoteAsync(new RunCalls([.. sweep]), keys);

        async Task WaitOutAsync(Propose propose, PrivateKey key)
        {
            await VoteAsync(propose, key);
            await AtAsync(Now + state.Policy.SecurityPeriod);
            await RelayAsync(Call.Of(Me, "complete_proposal", Calldata.Of(propose.Party)));
        }
    }

    private async Task<Snapshot> LookAsync()
    {
        await AtAsync(Now);
        var (coin, odd) = await BalancesAsync();
        Holding[] holdings = [await HoldingAsync(Coin, coin), await HoldingAsync(Odd, odd)];
        return new(
            await StateAsync(),
            await Chain.Client.GetClassHashAtAsync(Me),
            await Chain.BalanceAsync(Me),
            holdings
        );

        async Task<Holding> HoldingAsync(Erc20 token, Amount balance) =>
            new(
                token.Address,
                balance.ToBigInteger(),
                (await token.GetAllowanceAsync(Me, Puppet) + await token.GetAllowanceAsync(Me, Stranger)).ToBigInteger()
            );
    }

    private string Describe(Snapshot seen) =>
        $"holds {string.Join(", ", seen.Holdings.Select(held => $"{held.Balance} ({held.Promised} promised)"))}; "
        + $"epoch {seen.State.Epoch}; fees {seen.State.FeesSpent}; frozen until {seen.State.FrozenUntil - Start}";
}
