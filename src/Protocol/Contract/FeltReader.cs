using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Policies;

namespace Guardian.Protocol.Contract;

/// <summary>
/// Reads the contract's types from a result or an event. Any fault is a <see cref="FormatException"/>.
/// </summary>
internal sealed class FeltReader(IReadOnlyList<Felt> felts)
{
    private int position;

    /// <summary>The second class adds its members at the end, where the first class's answers stop.</summary>
    public bool HasMore => position < felts.Count;

    public Felt Felt() => position < felts.Count ? felts[position++] : throw Fault("ends too soon");

    public Address Address() => new(Felt());

    public PublicKey Key() => new(Felt());

    public ulong Number(ulong max = ulong.MaxValue) =>
        Felt().TryToUInt64(out var value) && value <= max ? value : throw Fault("holds a number out of range");

    public Amount U128() => Felt().TryToUInt128(out var value) ? value : throw Fault("holds an amount out of range");

    public Amount U256() => new(U128().Low, U128().Low);

    public DateTimeOffset Time() =>
        DateTimeOffset.FromUnixTimeSeconds((long)Number((ulong)DateTimeOffset.MaxValue.ToUnixTimeSeconds()));

    /// <summary>The contract writes "never" as zero.</summary>
    public DateTimeOffset? OptionalTime() => Time() is var time && time != DateTimeOffset.UnixEpoch ? time : null;

    public Party Party() => (Party)Number(2);

    public T[] List<T>(Func<T> read) => [.. Enumerable.Range(0, (int)Number((ulong)felts.Count)).Select(_ => read())];

    public GuardianSet Guardians() => new((int)Number(int.MaxValue), List(Key));

    public Policy Policy() =>
        new(List(() => new Cap(Address(), Share(), U128())))
        {
            Window = Span(),
            SecurityPeriod = Span(),
            FeeBudget = U128(),
            AllowUnlisted = Flag(),
            AllowPermits = Flag(),
            AnswerKeys = List(Felt),
            AlertShare = Share(),
            DrainShare = Share(),
            ActOnSilence = Flag(),
        };

    /// <summary>The policy, with the extension that comes next.</summary>
    public Policy Extended(Policy policy)
    {
        var (listsCalls, calls) = (Flag(), List(ListedCall));
        var trusted = List(() => new TrustedRecipient(Address(), List(Address)));
        var total = new TotalCap(U128(), List(() => new TokenWeight(Address(), U128())));
        return policy with
        {
            Calls = listsCalls ? calls : null,
            Trusted = trusted.Length > 0 ? trusted : null,
            Total = total.Weights.Count > 0 ? total : null,
            AllowLogins = Flag(),
        };
    }

    /// <summary>Reads the variant of an Option, whose value follows if there is one.</summary>
    public bool IsSome() => Number(1) == 0;

    /// <summary>The hash of an extension, with which the second class ends some events.</summary>
    public Felt? ExtensionHash() => HasMore && Felt() is { IsZero: false } hash ? hash : null;

    public Change Change() =>
        Number(4) switch
        {
            0 => new NewOwnerKey(Key()),
            1 => new NewRecoveryKey(Key()),
            2 => new NewGuardians(Guardians()),
            3 => new NewPolicy(Policy()),
            _ => new NewCode(Felt()),
        };

    public Proposal Proposal() => new(Party(), Felt(), Time(), Time(), Change());

    private ListedCall ListedCall() =>
        new(Address(), Felt())
        {
            SelfAt = List(Offset),
            Pins = List(() => new Pin(Offset(), Felt())),
            Takes = List(Address),
        };

    // A thief can propose any u32, and must not make the state unreadable by it. No calldata is this long anyway.
    private int Offset() => (int)Math.Min(Number(uint.MaxValue), int.MaxValue);

    private ushort Share() => (ushort)Number(Cap.Whole);

    private bool Flag() => Number(1) == 1;

    private TimeSpan Span() => TimeSpan.FromSeconds((long)Number(int.MaxValue));

    private static FormatException Fault(string what) => new($"This is not from a Guardian account: it {what}.");
}
