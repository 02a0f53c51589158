using System.Text.Json;
using System.Xml.Linq;
using Guardian.Protocol.Tokens;
using Guardian.Starknet;
using Guardian.Starknet.Hashing;

namespace Guardian.Cli.Tests.Backtests;

public sealed class RecordedBlockTests : IDisposable
{
    private const string Hundred = """{ "caps": { "STRK": "100 STRK" } }""";

    private static readonly Address Me = new(0xaaau),
        Shop = new(0xbbbu),
        Sequencer = new(0x5u);
    private static readonly Address Strk = Token.Strk.Address;

    private readonly Shell shell = new();
    private readonly List<string> blocks = [];

    public void Dispose() => shell.Dispose();

    [Fact]
    public async Task The_user_is_asked_near_the_cap_once_and_what_passes_it_is_stopped()
    {
        foreach (var (hour, amount) in new[] { (0, 50u), (1, 30u), (2, 5u), (3, 20u), (27, 70u) })
            Pay(hour, amount);
        Assert.Equal(["/", "/near_cap", "/", "over_cap/over_cap", "/"], await VerdictsAsync(Hundred));

        var text = await shell.SucceedsAsync([.. Command(Hundred), "--chart", shell.PathOf("chart.svg")]);
        Assert.Contains("Of 5 transactions, this policy would have stopped 1 and asked about 2.", text);
        Assert.Contains("|░░            105 STRK of 100 STRK", text);
        Assert.Contains("With no balance of STRK, a slow drain of it is not looked for.", text);
        var shapes = XDocument.Load(shell.PathOf("chart.svg")).Descendants();
        Assert.Equal(2, shapes.Count(shape => shape.Name.LocalName == "circle"));
    }

    [Fact]
    public async Task A_swap_counts_once_and_a_transfer_beside_an_approval_counts_too()
    {
        Add(0, Me, [Calling("approve", 60)], Emitted("Approval", 60), Emitted("Approval", 0), Emitted("Transfer", 60));
        Call[] both = [Calling("approve", 60), Calling("transfer", 60)];
        Add(30, Me, both, Emitted("Approval", 60), Emitted("Transfer", 60));
        Assert.Equal(["/", "over_cap/over_cap"], await VerdictsAsync(Hundred));
    }

    [Fact]
    public async Task A_spenders_own_pull_is_stopped_only_if_its_approval_was()
    {
        Add(0, Shop, [], Emitted("Transfer", 500));
        Add(40, Me, [Calling("approve", 500)], Emitted("Approval", 500));
        Add(41, Shop, [], Emitted("Transfer", 500));
        Assert.Equal(["/near_cap", "over_cap/over_cap", "approval_stopped/"], await VerdictsAsync(Hundred));
    }

    [Fact]
    public async Task A_slow_drain_is_asked_about()
    {
        for (var day = 0; day < 3; day++)
            Pay(48 * day, 40);
        Assert.Equal(["/", "/", "/slow_drain"], await VerdictsAsync(Hundred, "--balance", "200 STRK"));
    }

    [Fact]
    public async Task A_token_with_no_cap_is_stopped_unless_the_policy_allows_it()
    {
        Pay(0, 1);
        Assert.Equal(["unlisted/"], await VerdictsAsync("""{ "caps": { "ETH": "1 ETH" } }"""));
        Assert.Equal(["/"], await VerdictsAsync("""{ "caps": { "ETH": "1 ETH" }, "allow_unlisted": true }"""));
    }

    [Fact]
    public async Task Fees_fill_the_budget_and_not_the_cap()
    {
        for (var hour = 0; hour < 3; hour++)
            Add(hour, Me, [], Emitted("Transfer", 4, Sequencer));
        Assert.Equal(["/near_fee_budget", "fee_budget/"], await VerdictsAsync(Hundred));
    }

    [Fact]
    public async Task A_share_needs_a_balance()
    {
        const string Tenth = """{ "caps": { "STRK": "10%" } }""";
        Pay(0, 50);
        Assert.Contains("The cap on STRK is a share", await shell.FailsAsync(Command(Tenth)));
        Assert.Equal(["/"], await VerdictsAsync(Tenth, "--balance", "1000 STRK"));
        Assert.Equal(["over_cap/over_cap"], await VerdictsAsync(Tenth, "--balance", $"{Strk}=499 STRK"));
    }

    [Fact]
    public async Task Blocks_count_once_in_any_order_and_those_of_two_chains_are_refused()
    {
        Pay(0, 60);
        Pay(1, 60);
        blocks.Insert(0, blocks[1]);
        Assert.Equal(["/", "over_cap/over_cap"], await VerdictsAsync(Hundred));

        shell.Save("2.json", File.ReadAllText(blocks[0]).Replace("\"parent_hash\":\"0x1\"", "\"parent_hash\":\"0x9\""));
        Assert.Contains("Block 2 does not follow block 1", await shell.FailsAsync(Command(Hundred)));
        Assert.Contains("--from is for a node", await shell.FailsAsync([.. Command(Hundred), "--from", "1"]));
        Assert.Contains("must end with .svg", await shell.FailsAsync([.. Command(Hundred), "--chart", blocks[0]]));
    }

    private static Call Calling(string function, uint amount) =>
        Call.Of(Strk, function, Shop, TestChain.Tokens(amount).Low, 0u);

    private static Starknet.Chain.Event Emitted(string name, uint amount, Address? to = null) =>
        new(Strk, [Keccak.Selector(name), Me, to ?? Shop], [TestChain.Tokens(amount).Low, 0u]);

    private void Pay(int hour, uint amount) =>
        Add(hour, Me, [Calling("transfer", amount)], Emitted("Transfer", amount));

    private void Add(int hour, Address sender, Call[] calls, params Starknet.Chain.Event[] events)
    {
        var number = (uint)blocks.Count + 1;
        var receipt = new
        {
            transaction_hash = (Felt)number,
            execution_status = "SUCCEEDED",
            finality_status = "ACCEPTED_ON_L2",
            actual_fee = new { amount = events[^1].Keys[2] == Sequencer ? events[^1].Data[0] : 0u, unit = "FRI" },
            events = events.Select(e => new
            {
                from_address = e.From,
                keys = e.Keys,
                data = e.Data,
            }),
        };
        var transaction = new
        {
            type = "INVOKE",
            sender_address = sender,
            calldata = Call.Multicall(calls),
        };
        blocks.Add(
            shell.Save(
                $"{number}.json",
                JsonSerializer.Serialize(
                    new
                    {
                        block_number = number,
                        block_hash = (Felt)number,
                        parent_hash = (Felt)(number - 1),
                        timestamp = 20_000 * 86_400 + hour * 3600,
                        status = "ACCEPTED_ON_L2",
                        sequencer_address = Sequencer,
                        transactions = new[] { new { transaction, receipt } },
                    }
                )
            )
        );
    }

    private string[] Command(string policy) =>
        ["backtest", $"{Me}", .. blocks, "--policy", shell.Save("policy.json", policy)];

    /// <summary>For each finding, why it is stopped and why the user is asked.</summary>
    private async Task<string[]> VerdictsAsync(string policy, params string[] more) =>
        [
            .. JsonElement
                .Parse(await shell.SucceedsAsync([.. Command(policy), .. more, "--json"]))
                .GetProperty("findings")
                .EnumerateArray()
                .Select(finding => $"{finding.GetProperty("stopped")}/{finding.GetProperty("asked")}"),
        ];
}
