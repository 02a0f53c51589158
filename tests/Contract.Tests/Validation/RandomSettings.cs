using Guardian.Starknet.Hashing;

namespace Guardian.Contract.Tests.Validation;

/// <summary>
/// Seeded policies and parties. A value is usually valid and often at a limit, and now and then just past one, so most
/// that are refused have a single cause, which no other can hide.
/// </summary>
internal sealed class RandomSettings(int seed, Address account)
{
    private static readonly TimeSpan Hour = TimeSpan.FromHours(1),
        Second = TimeSpan.FromSeconds(1),
        Month = TimeSpan.FromDays(30);
    private static readonly Amount Million = TestChain.Tokens(1_000_000);
    private static readonly Felt AddressLimit = Felt.Parse("0x8" + new string('0', 62));

    private static readonly ILookup<bool, PublicKey> ByIsOnCurve = Enumerable
        .Range(1, 80)
        .Select(i => new PublicKey(Poseidon.HashMany((uint)i)))
        .ToLookup(key => key.IsOnCurve);

    private readonly Random random = new(seed);

    public Policy NextPolicy()
    {
        var caps = Enumerable.Range(1, Value([0, 1, 2, 3, 16], [17])).Select(i => ValidCap(new((uint)i))).ToList();
        if (caps.Count > 0)
        {
            var cap = caps[^1];
            caps[^1] = new(
                Value<Address>(
                    [cap.Token, new(AddressLimit - Felt.One)],
                    [Address.Zero, account, new(AddressLimit), caps[0].Token]
                ),
                Value<ushort>([cap.Share], [Cap.Whole + 1, ushort.MaxValue]),
                Value([cap.Amount], [Cap.MaxAmount + 1u, Amount.FromFelts(0u, 1u)])
            );
        }

        return new(caps)
        {
            Window = Value(
                [4 * Hour, Month, 4 * random.Next(1, 181) * Hour, Month + Second / 2],
                [TimeSpan.Zero, Hour, 6 * Hour, 4 * Hour + Second, Month + 4 * Hour, -4 * Hour]
            ),
            SecurityPeriod = Value(
                [Hour, Month, random.Next(3600, 30 * 86400) * Second, Month + Second / 2],
                [Hour - Second, Month + Second, -Hour]
            ),
            FeeBudget = Value<Amount>(
                [0u, Million, Policy.FeeUnit * (uint)random.Next()],
                [1u, Million - 1u, Policy.FeeUnit / 10u, Million + Policy.FeeUnit]
            ),
            AllowUnlisted = random.Next(2) == 0,
            AllowPermits = random.Next(2) == 0,
            AnswerKeys = [.. Enumerable.Range(0, Value([0, 1, 3, 32], [33])).Select(_ => (Felt)(uint)random.Next(9))],
            AlertShare = Threshold(),
            DrainShare = Threshold(),
            ActOnSilence = random.Next(2) == 0,
        };
    }

    /// <summary>The caps and the rest stay as given, so that a refusal's cause is in the extension.</summary>
    public Policy NextExtension(Policy policy)
    {
        Address[] tokens = [.. policy.Caps.Select(cap => cap.Token)];
        Address[] odd = [Address.Zero, account, new(AddressLimit)];
        Address[] Tokens() =>
            Value<Address[]>(
                [tokens[..1], tokens],
                [
                    [],
                    [tokens[0], tokens[0]],
                    [new(99u)],
                ]
            );

        var offsets = Pick([0, 0, 1, 6, 7]);
        var calls = Enumerable
            .Range(1, Pick([0, 1, 2, 3, 3, 3, 3, Value([128], [129])]))
            .Select(i => new ListedCall(new((uint)(i % 50 + 1)), (uint)random.Next(3))
            {
                SelfAt = [.. Enumerable.Range(0, offsets)],
            })
            .ToList();
        if (calls.Count > 0)
        {
            calls[^1] = calls[^1] with
            {
                Contract = Value([calls[^1].Contract, tokens[0]], odd),
                Pins = [new(Value([0, int.MaxValue], [-1]), -Felt.One)],
                Takes = Tokens(),
            };
        }

        var trusted = Enumerable
            .Range(101, Value([0, 1, 2, 16], [17]))
            .Select(i => new TrustedRecipient(new((uint)i), tokens))
            .ToList();
        if (trusted.Count > 0)
            trusted[^1] = new(Value([trusted[^1].Address], [.. odd, new(2u), new(101u)]), Tokens());

        var weight = Value<Amount>([1u, ExtensionLimits.MaxWeight], [0u, ExtensionLimits.MaxWeight + 1u]);
        var weighted = Value<Address[]>(
            [tokens, [.. tokens.Reverse()]],
            [
                [],
                tokens[..1],
                [tokens[0], tokens[0]],
                [tokens[0], new(99u)],
            ]
        );
        var total = new TotalCap(
            Value<Amount>([1u, Cap.MaxAmount], [Cap.MaxAmount + 1u]),
            [.. weighted.Select(token => new TokenWeight(token, weight))]
        );
        return policy with
        {
            Calls = random.Next(5) == 0 ? null : calls,
            Trusted = trusted,
            Total = random.Next(2) == 0 ? null : total,
            AllowLogins = random.Next(2) == 0,
        };
    }

    public NewAccount NextAccount(Policy policy)
    {
        var keys = ByIsOnCurve[true].ToArray();
        random.Shuffle(keys);
        var offCurve = ByIsOnCurve[false].First();
        var guardians = keys[2..(2 + Value([1, 2, 3, 16], [0, 17]))];
        if (guardians.Length > 0)
            guardians[^1] = Value([guardians[^1]], [PublicKey.Zero, offCurve, guardians[0]]);
        var quorum = Value([1, guardians.Length, guardians.Length / 2 + 1], [0, -1, guardians.Length + 1]);
        return new(
            Value([keys[0]], [PublicKey.Zero, offCurve, keys[2]]),
            Value([keys[1], PublicKey.Zero], [offCurve, keys[0], keys[2]]),
            Value<GuardianSet>([GuardianSet.Of(quorum, guardians)], [new(quorum, [.. guardians.OrderDescending()])]),
            policy,
            Salt: (uint)random.Next()
        )
        {
            Class = NewAccount.SecondClassHash,
        };
    }

    private Cap ValidCap(Address token) =>
        new(token, Pick<ushort>([0, 1, 5500, Cap.Whole]), Pick<Amount>([0u, (uint)random.Next(), Cap.MaxAmount]));

    private ushort Threshold() => Value<ushort>([1, Cap.Whole, (ushort)random.Next(1, Cap.Whole)], [0, Cap.Whole + 1]);

    /// <param name="suspect">Values past a limit, or that are so beside the others, such as a repeated key.</param>
    private T Value<T>(T[] valid, T[] suspect) => Pick(random.Next(10) == 0 ? suspect : valid);

    private T Pick<T>(T[] values) => values[random.Next(values.Length)];
}
