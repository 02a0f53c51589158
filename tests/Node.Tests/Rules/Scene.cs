using Guardian.Grains.Accounts;
using Guardian.Grains.Following;
using Guardian.Grains.Kinds.Guarded;
using Guardian.Protocol.Answers;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Policies;

namespace Guardian.Node.Tests.Rules;

/// <summary>
/// An enrolled account's pure state machine, with no chain and no grain. The test says what the chain shows.
/// </summary>
internal sealed class Scene
{
    public static readonly Address Token = new(0x70u);
    public static readonly PrivateKey Owner = PrivateKey.Parse("0x1"),
        Recovery = PrivateKey.Parse("0x2"),
        AnswerKey = PrivateKey.Parse("0x3");
    public static readonly PrivateKey[] Guardians =
    [
        .. new[] { "0x4", "0x5", "0x6" }.Select(key => PrivateKey.Parse(key)).OrderBy(key => key.PublicKey),
    ];

    private int steps;

    public Scene(int? standbyRank = null, bool enrolled = true)
    {
        var policy = new Policy([Protocol.Policies.Cap.OfAmount(Token, 100u)])
        {
            AnswerKeys = [AnswerKeys.Hash(AnswerKey.PublicKey)],
        };
        Chain = new(
            ChainIds.Sepolia,
            new(0xaccu),
            Now,
            0,
            Owner.PublicKey,
            Recovery.PublicKey,
            Owner.PublicKey,
            GuardianSet.Of(2, Guardians.Select(key => key.PublicKey)),
            policy,
            null,
            0u,
            []
        );
        Record = ChainUpdates.Start(new GuardedKind(), Reading(), NextContext()).WithStandbyRank(standbyRank);
        var contact = SignedBallot.Answered(Draft(new SetContact(new("ada@example.org"), Now)), AnswerKey);
        if (standbyRank is not null)
            Submit(contact);
        else if (enrolled)
            Enrol("wallet", contact);
        foreach (var first in Record.Mail.Notices)
            Apply((record, context) => record.ReportDelivery(first.Notice.Id, failure: null, context));
    }

    public DateTimeOffset Now { get; set; } = new(2030, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public ulong Block { get; private set; } = 10;

    public AccountState Chain { get; set; }

    public Amount Cap { get; set; } = 100u;

    public List<Allowance> Allowances { get; } = [];

    public AccountRecord Record { get; private set; }

    public AccountStatus Status => Record.ToStatus(NextContext());

    public IEnumerable<AccountAction> Defences =>
        Record
            .Guardianship.Motions.Where(motion => motion.Automatic && !motion.IsFinished)
            .Select(motion => motion.Signed.Ballot.Action);

    public static AccountTransaction Transfer(uint amount) =>
        new(0x7u)
        {
            Events = [new AccountEvent.Spent(Token, amount)],
            Tokens = [new(Token, IsApproval: false, new(0xaccu), Thief.Address, amount)],
        };

    public static AccountTransaction Signed(PrivateKey by, AccountEvent happened) =>
        new(0x7u) { Events = [new AccountEvent.Authorized(0xaau, [by.PublicKey]), happened] };

    public Ballot Draft(AccountAction action) =>
        new(Chain.ChainId, Chain.Address, action, Chain.Epoch, (uint)steps++, Now.AddHours(1));

    public void Apply(Rule rule)
    {
        var context = NextContext();
        Record = rule(Record, context).Reconcile(context);
    }

    public void Submit(SignedBallot ballot) =>
        Apply((record, context) => record.Submit(ballot, ballot.Ballot.Hash(), askUser: true, context));

    public void Enrol(string tenant, SignedBallot contact) =>
        Apply((record, context) => record.Enrol(tenant, contact, contact.Ballot.Hash(), context));

    public Activity Happens(params AccountTransaction[] transactions) => Deliver(new(++Block, Now, transactions));

    public Activity Deliver(Activity activity)
    {
        Apply((record, context) => record.ApplyReading(Reading()).ApplyBlock(activity, Reading(), context));
        return activity;
    }

    /// <summary>Lets time pass, and reads the chain as a reminder does.</summary>
    public void Wait(TimeSpan time)
    {
        Now += time;
        Apply((record, _) => record.ApplyReading(Reading()));
    }

    public void Deny() => Apply((record, _) => record.Deny(record.Incident!.Number));

    private Reading Reading() =>
        new(
            Block,
            Chain with
            {
                Now = Now,
            },
            [new(Token, 1000u, Cap, 0u, null, 0u, null)],
            Allowances,
            new Dictionary<Felt, bool>()
        );

    private RuleContext NextContext() => new(Now, new(), BitConverter.GetBytes(steps++)) { Channels = [new Inbox()] };
}
