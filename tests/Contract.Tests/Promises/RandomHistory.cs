using Guardian.Protocol.Tokens;
using Guardian.Starknet.Accounts;

namespace Guardian.Contract.Tests.Promises;

/// <summary>
/// Makes the moves of a history from a seed. Whoever holds a key may be honest or not: each mix of keys tries each
/// action, and the monitors judge by who signed.
/// </summary>
public abstract class RandomHistory(SharedChains chains) : AccountTest(chains)
{
    private static readonly PrivateKey[] Everyone =
    [
        Owner,
        Recovery,
        Ann,
        Bob,
        Cy,
        Fresh,
        Thief,
        PrivateKey.Parse("0x108"),
    ];

    // Most of this maximum of 0.8 STRK is really burnt, so that a budget that is not kept shows in the balance.
    private static readonly SendOptions Tipping = new()
    {
        Bounds = TestChain.Unestimated.Bounds!.Value with { L2Gas = new(1_600_000, 2_000_000_000) },
        Tip = 500_000_000_000,
    };

    private Random random = new(0);

    /// <summary>
    /// The chain is put back to this before each move, so that the wall clock does not affect the history.
    /// </summary>
    protected DateTimeOffset Now { get; set; }

    protected static PrivateKey KeyOf(PublicKey key) => Everyone.Single(known => known.PublicKey == key);

    protected async Task BeginAsync(ChainKind kind, int seed, bool firstClass)
    {
        random = new(seed);
        await UseAsync(kind);
        var plan = Plan(AnyPolicy()) with { Recovery = seed % 3 == 0 ? default : Recovery.PublicKey };
        await OpenAsync(firstClass ? await OfFirstClassAsync(plan) : plan);
        Now = Start;
    }

    protected PrivateKey UnusedKey(AccountState state) =>
        Pick(Everyone.Where(key => state.PartyOf(key.PublicKey) is null).ToArray());

    protected Move NextMove(Snapshot seen)
    {
        var state = seen.State;

        // Left to chance, an account would be frozen nearly always, and proposals would seldom be fought over.
        if (state.Proposals.Count > 0 && random.Next(3) == 0)
            return Contest(state, Pick(state.Proposals));
        if (state.IsFrozen && random.Next(4) == 0)
            return Vote(state, new Unfreeze(), "unfreeze", "orq");
        return random.Next(100) switch
        {
            < 50 => Spend(seen),
            < 53 => new("burn fees", [KeyOf(state.Signer)], () => BurnFeesAsync(KeyOf(state.Signer))) { Times = 12 },
            < 66 => Wait(Pick([Hour / 2, Hour, 5 * Hour, 6 * Hour, 13 * Hour, Day - Second, Day, Period])),
            < 74 => Bystander(state),
            _ => Govern(state),
        };
    }

    private Policy AnyPolicy() =>
        new([
            new(Contracts.Coin, Pick<ushort>([1000, 2500]), Pick<Amount>([200u, Cap.MaxAmount])),
            Cap.OfAmount(Contracts.Odd, Pick([40u, 60u])),
        ])
        {
            SecurityPeriod = Pick([Day, Period]),
            FeeBudget = TestChain.Tokens(4),
        };

    private Move Spend(Snapshot seen)
    {
        var state = seen.State;
        var key = KeyOf(random.Next(8) > 0 ? state.Signer : Pick([state.Owner, state.Guardians.Keys[0]]));
        var parts = Enumerable.Range(0, Pick([1, 1, 2, 3])).Select(_ => AnyCalls()).ToList();
        var (label, calls) = (
            string.Join(", ", parts.Select(part => part.Label)),
            parts.SelectMany(part => part.Calls).ToArray()
        );
        return random.Next(3) == 0
            ? new($"outside: {label}", [key], () => RelayAsync(Signed(Outside(calls), key)))
            : new($"spend: {label}", [key], () => SpendAsync(key, calls));
    }

    private (string Label, Call[] Calls) AnyCalls()
    {
        var (token, name, amount) = AnyAmount();
        var spender = Pick([Puppet, Stranger]);
        (string Name, Call[] Calls) path = random.Next(9) switch
        {
            0 => ("approve", [token.Approve(spender, amount)]),
            1 => ("swap", [token.Approve(Puppet, amount), Play(Pull(token, amount))]),
            2 => ("have pulled", [Play(Pull(token, amount))]),
            3 => ("transfer to self", [token.Transfer(Me, amount)]),
            4 or 5 when name == "odd" => ("bridge", [Play(Burn(amount))]),
            6 when name == "odd" => ("approve and bridge", [token.Approve(Puppet, amount), Play(Burn(amount))]),
            4 or 5 => (
                "increase",
                [Call.Of(token.Address, Pick(["increase_allowance", "increaseAllowance"]), spender, amount, 0u)]
            ),
            _ => ("transfer", [token.Transfer(Stranger, amount)]),
        };
        return ($"{path.Name} {amount} {name}", path.Calls);
    }

    private (Erc20 Token, string Name, uint Amount) AnyAmount() =>
        random.Next(2) == 0 ? (Coin, "coin", (uint)random.Next(1, 130)) : (Odd, "odd", (uint)random.Next(1, 45));

    private Move Bystander(AccountState state)
    {
        var (token, name, amount) = AnyAmount();
        var call = random.Next(3) switch
        {
            0 => ("pull", Play(Pull(token, amount))),
            1 when state.IsFrozen => ("revoke", Account.Revoke(token.Address, Puppet)),
            _ => ("deposit", Call.Of(token.Address, "mint", Me, amount * 5, 0u)),
        };
        return new($"{call.Item1}: {amount} {name}", [], () => RelayAsync(call.Item2));
    }

    private Move Govern(AccountState state)
    {
        var (token, name, amount) = AnyAmount();
        var party = (Party)random.Next(3);
        return random.Next(12) switch
        {
            0 => Vote(state, new Freeze(), "freeze"),
            1 or 2 => Vote(state, new Rotate(), "rotate"),
            3 or 4 => Vote(state, new Grant(token.Address, amount, Now + Pick([Hour, Day])), $"grant: {amount} {name}"),
            5 => Vote(state, new RunCalls([token.Transfer(Stranger, amount)]), $"run calls: {amount} {name}"),
            6 or 7 => Vote(state, new MakeChange(AnyChange(state)), "change"),
            8 => Vote(state, new Propose(Party.Owner, AnyChange(state)), "propose", "o"),
            _ => Vote(
                state,
                new Propose(party, new NewOwnerKey(UnusedKey(state).PublicKey)),
                $"escape: {party}",
                "orq"[(int)party].ToString()
            ),
        };
    }

    private Move Contest(AccountState state, Proposal proposal) =>
        random.Next(7) switch
        {
            < 2 => Vote(
                state,
                new CancelProposal(proposal.Party, proposal.Id),
                $"cancel: {proposal.Party}",
                Pick(["o", "o", "g", "og", "r", "q"])
            ),
            < 4 when proposal.ReadyAt > Now => Wait(
                proposal.ReadyAt - Now - Pick([TimeSpan.Zero, TimeSpan.Zero, Second])
            ),
            _ => new($"complete: {proposal.Party}", [], () => CompleteAsync(proposal)) { Completes = proposal.Party },
        };

    private Change AnyChange(AccountState state) =>
        random.Next(4) switch
        {
            0 => new NewOwnerKey(UnusedKey(state).PublicKey),
            1 => new NewRecoveryKey(random.Next(4) == 0 ? default : UnusedKey(state).PublicKey),
            2 => new NewGuardians(
                GuardianSet.Of(Pick([1, 2, 2, 3]), [.. state.Guardians.Keys.Skip(1), UnusedKey(state).PublicKey])
            ),
            _ => new NewPolicy(AnyPolicy()),
        };

    /// <param name="mix">Who votes: o the owner, r the recovery key, g one guardian, q a quorum.</param>
    private Move Vote(AccountState state, AccountAction action, string label, string? mix = null)
    {
        mix ??= Pick(["o", "o", "r", "g", "og", "q", "q", "q", "or", "oq", "rq"]);
        var guardians = state.Guardians.Keys.Take(
            mix.Contains('q') ? state.Guardians.Quorum
            : mix.Contains('g') ? 1
            : 0
        );
        PublicKey[] keys =
        [
            mix.Contains('o') ? state.Owner : default,
            mix.Contains('r') ? state.Recovery : default,
            .. guardians,
        ];
        var voters = keys.Where(key => !key.IsZero).Select(KeyOf).ToArray();
        return new($"{label} by {mix}", voters, () => RelayAsync(Signed(Ballot.For(state, action), voters)))
        {
            Action = action,
        };
    }

    private Move Wait(TimeSpan time) => new($"wait: {time}", [], () => Task.FromResult(Now += time));

    private async Task BurnFeesAsync(PrivateKey key) =>
        (await SignedBy(key).InvokeAsync([], Tipping)).EnsureSucceeded();

    private T Pick<T>(IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];
}
