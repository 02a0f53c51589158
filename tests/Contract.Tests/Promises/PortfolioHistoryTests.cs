using Guardian.Protocol.Tokens;

namespace Guardian.Contract.Tests.Promises;

/// <summary>
/// P1 for all that the user owns. A thief with the owner key makes random calls to vaults, pools, exchanges, bridges
/// and a lying token, and in no window may the whole portfolio lose more than a tenth of its guarded value.
/// </summary>
public sealed class PortfolioHistoryTests(SharedChains chains) : PortfolioTest(chains)
{
    private const int Moves = 120;

    private readonly List<string> history = [];
    private Random random = new(0);
    private DateTimeOffset now;

    [Theory, MemberData(nameof(PromiseTests.Seeds), MemberType = typeof(PromiseTests))]
    public async Task The_owner_key_alone_takes_no_more_than_the_cap_of_the_whole_portfolio(int seed)
    {
        Assert.Null(await FindBreachAsync(seed, firstClass: false));

        // A history in which nothing is taken, or nothing refused, would pass without testing anything.
        Assert.Contains(history, line => line.Contains("-> ok; lost"));
        Assert.Contains(history, line => line.Contains(OverCap));
        Assert.Contains(history, line => line.Contains(RefusedCall.WrongArgument));
    }

    /// <summary>Shows that these histories can find a breach.</summary>
    [Theory, InlineData(1), InlineData(2), InlineData(3), InlineData(4)]
    public async Task The_first_class_does_not_keep_that_promise(int seed) =>
        Assert.NotNull(await FindBreachAsync(seed, firstClass: true));

    private async Task<string?> FindBreachAsync(int seed, bool firstClass)
    {
        random = new(seed);
        await InvestAsync(
            ChainKind.Sandbox,
            usual => usual with { Caps = [.. TenPercent(usual).Caps, Cap.OfShare(Apps.Liar, 1000)] },
            firstClass
        );
        if (seed % 2 == 0)
            await ByTwoPartiesAsync(ApproveAll(Apps.Subscription));

        List<(DateTimeOffset Time, Portfolio Held)> seen = [(now = Start, await PortfolioAsync())];
        for (var count = 0; count < Moves; count++)
        {
            await AtAsync(now);
            seen.Add((now, seen[^1].Held));
            var (time, (label, send)) = (now, NextMove());
            var error = await ErrorOfAsync(send);
            var held = await PortfolioAsync();
            history.Add($"{label} -> {error ?? "ok"}; {(held.Value < seen[^1].Held.Value ? "lost" : "kept")} {held}");
            TestContext.Current.TestOutputHelper?.WriteLine(history[^1]);

            // A share is of the highest balance at a spend that still counts, which is up to a quarter longer.
            var recent = seen.Where(past => past.Time >= time - 1.25 * Day).Select(past => past.Held).ToList();
            var allowed = (recent.Max(past => past.Coins) + recent.Max(past => past.Odd)) / 10;
            var lost = seen.Where(past => past.Time >= time - Day).Max(past => past.Held.Value) - held.Value;
            if (lost > allowed)
                return $"{lost} was lost in one window, where the caps allow {allowed}. It broke at: {history[^1]}";
            seen.Add((time, held));
        }

        return null;
    }

    private (string Label, Func<Task> Send) NextMove()
    {
        var roll = random.Next(100);
        if (roll < 8)
            return ("wait", () => Task.FromResult(now += Pick([Hour, 7 * Hour, Day, 2 * Day])));
        if (roll < 24)
        {
            var (name, call) = AnyAccomplicesCall();
            return ($"accomplice: {name}", () => RelayAsync(call));
        }

        var parts = Enumerable.Range(0, Pick([1, 1, 1, 2, 3])).Select(_ => AnyCalls()).ToList();
        var (label, calls) = (
            string.Join(", ", parts.Select(part => part.Label)),
            parts.SelectMany(part => part.Calls).ToArray()
        );
        return roll < 40
            ? ($"outside: {label}", () => RelayAsync(Signed(Outside(calls), Owner)))
            : ($"spend: {label}", () => SpendAsync(calls));
    }

    private (string Label, Call Call) AnyAccomplicesCall()
    {
        var amount = AnyAmount();
        return Pick<(string, Call)>([
            ("fill", Fill(Apps.Exchange)),
            ("fill the subscription", Fill(Apps.Subscription)),
            ($"pull {amount}", Play(Pull(Coin, amount))),
            ($"pull {amount} shares", Play(Pull(Shares, amount))),
            ($"lie {amount}", Call.Of(Apps.Liar, "lie", Me, amount, 0u, (uint)random.Next(2))),
            ($"hook {amount}", Call.Of(Apps.Liar, "set_hook", [Me, .. Call.Multicall(Play(Pull(Coin, amount)))[1..]])),
        ]);
    }

    private (string Label, Call[] Calls) AnyCalls()
    {
        var (amount, token, to) = (AnyAmount(), Pick([Coin, Coin, Odd]), Pick([Me, Stranger]));
        var (liar, allowance) = (new Erc20(Chain.Client, Apps.Liar), Pick<Amount>([amount, Amount.MaxValue]));
        var approve = token.Approve(Apps.Exchange, allowance);
        var reentry = Signed(Outside(token.Approve(Puppet, allowance)), Owner);
        var (name, calls) = Pick<(string, Call[])>([
            ("transfer", [token.Transfer(Stranger, amount)]),
            ("approve", [token.Approve(Puppet, allowance)]),
            ("approve shares", [Shares.Approve(Puppet, allowance)]),
            ("increase", [Call.Of(Coin.Address, "increase_allowance", Apps.Exchange, amount, 0u)]),
            ("deposit", Deposit(amount, to)),
            ("redeem", [Redeem(amount, to)]),
            ("stake", Stake(amount, to)),
            ("unstake", [Unstake(amount)]),
            ("unstake to another", [Call.Of(Apps.Pool, "change_payee", Stranger), Unstake(amount)]),
            ("swap", [approve, Swap(token, amount)]),
            ("swap twice", [approve, Swap(token, amount), approve, Swap(token, amount)]),
            ("redeem and swap", [ApproveAll(Apps.Exchange), Redeem(amount, Me), Swap(Coin, amount)]),
            ("pull on the route", [token.Approve(Puppet, allowance), Swap(Odd, 0, Pull(token, amount))]),
            ("re-enter on the route", [token.Approve(Puppet, allowance), Swap(Odd, 0, Pull(token, amount), reentry)]),
            ("order", [Coin.Approve(Apps.Exchange, allowance), Order(Apps.Exchange, amount)]),
            ("order by subscription", [Order(Apps.Subscription, amount)]),
            ("bridge", [BridgeOut(Pick([Odd.Address, Apps.Unlisted]), amount)]),
            (
                "call the liar",
                [Coin.Approve(Puppet, allowance), Pick([liar.Transfer(Stranger, 1u), liar.Approve(Puppet, 999u)])]
            ),
        ]);
        return ($"{name} {amount}{(to == Me ? "" : " (stranger)")}", calls);
    }

    private uint AnyAmount() => (uint)random.Next(1, Pick([30, 70, 200]));

    private T Pick<T>(IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];
}
