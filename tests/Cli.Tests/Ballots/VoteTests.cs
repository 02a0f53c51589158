using System.Text.Json;
using Guardian.Cli.Tests.Keys;
using Guardian.Protocol;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Votes;
using Guardian.Starknet;

namespace Guardian.Cli.Tests.Ballots;

public sealed class VoteTests : IDisposable
{
    private readonly Shell shell = new();
    private readonly TestKey friend,
        other;

    public VoteTests() => (friend, other) = (TestKey.Create(shell, "friend"), TestKey.Create(shell, "other"));

    private string BallotPath => shell.PathOf("ballot.json");

    private string[] Vote => ["vote", BallotPath, .. friend.Flags];

    public void Dispose() => shell.Dispose();

    [Fact]
    public async Task A_vote_is_added_to_the_earlier_ones_after_the_action_is_shown_and_agreed_to()
    {
        var ballot = BallotOf(new Rotate());
        Save(new SignedBallot(ballot).With(ballot.Sign(other.Secret)));
        shell.Typed = new(["y", "yes"]);
        var (exitCode, _, error) = await shell.RunAsync(Vote);
        Assert.Equal(0, exitCode);
        Assert.StartsWith("Lock the owner key out", error);

        Assert.Equal(0, (await shell.RunAsync(Vote)).ExitCode);
        Assert.Equal([ballot.Sign(other.Secret), ballot.Sign(friend.Secret)], Load(BallotPath).Votes);
    }

    [Fact]
    public async Task Without_a_yes_nothing_is_signed()
    {
        Save(new(BallotOf(new Unfreeze())));
        await AssertRefusedAsync("Add --yes");

        shell.Typed = new([""]);
        var (exitCode, _, error) = await shell.RunAsync(Vote);
        Assert.Equal(1, exitCode);
        Assert.Contains("Revoke a thief's allowances", error);
        Assert.Empty(Load(BallotPath).Votes);
    }

    [Fact]
    public async Task An_answer_is_no_vote_and_out_leaves_the_input_alone()
    {
        var (ballot, copy) = (BallotOf(new Unfreeze()), shell.PathOf("answered.json"));
        Save(new(ballot));
        Assert.Equal(0, (await shell.RunAsync([.. Vote, "--answer", "--yes", "--out", copy])).ExitCode);
        Assert.Equal(SignedBallot.Answered(ballot, friend.Secret).Answer, Load(copy).Answer);
        Assert.Empty(Load(copy).Votes);
        Assert.Null(Load(BallotPath).Answer);
        await AssertRefusedAsync("exists already", "--yes", "--out", copy);

        Save(SignedBallot.Answered(ballot, other.Secret));
        await AssertRefusedAsync("another key's answer", "--yes", "--answer");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task An_owner_key_must_be_the_one_that_the_user_told_the_guardian(bool atOnce)
    {
        var change = new NewOwnerKey(other.Secret.PublicKey);
        Save(new(BallotOf(atOnce ? new MakeChange(change) : new Propose(Party.Quorum, change))));
        Assert.DoesNotContain(other.Public, await AssertRefusedAsync("give it as --new-key", "--yes"));
        Assert.DoesNotContain(
            other.Public,
            await AssertRefusedAsync("another owner key", "--yes", "--new-key", friend.Public)
        );

        var (exitCode, _, error) = await shell.RunAsync([.. Vote, "--yes", "--new-key", other.Public]);
        Assert.Equal(0, exitCode);
        Assert.Equal(atOnce, error.Contains("no waiting period") && error.Contains("only the slow escape"));
    }

    [Fact]
    public async Task A_ballot_passed_off_as_a_new_owner_key_is_refused()
    {
        Save(new(BallotOf(new MakeChange(new NewRecoveryKey(other.Secret.PublicKey)))));
        await AssertRefusedAsync("something other than set an owner key", "--yes", "--new-key", other.Public);
    }

    [Fact]
    public async Task An_expired_an_endless_and_an_altered_ballot_are_refused()
    {
        var ballot = BallotOf(new Freeze());
        Save(new(ballot with { Expiry = ballot.Expiry.AddDays(-2) }));
        await AssertRefusedAsync("expired on", "--yes");
        Save(new(ballot with { Expiry = ballot.Expiry.AddDays(40) }));
        await AssertRefusedAsync("more than 30 days", "--yes");
        Save(new SignedBallot(ballot with { Action = new Unfreeze() }).With(ballot.Sign(other.Secret)));
        await AssertRefusedAsync("it was altered", "--yes");
    }

    [Fact]
    public async Task A_ballot_pasted_from_a_chat_is_the_same_ballot()
    {
        var ballot = BallotOf(new Freeze());
        var json = JsonSerializer.Serialize(new SignedBallot(ballot), ProtocolJson.Options);
        var day = $"{ballot.Expiry:yyyy-MM-dd}";
        File.WriteAllText(BallotPath, $"```json\r\n{json.Replace($"{day}T", $"{day} ")}\r\n```\r\n");
        Assert.Equal(0, (await shell.RunAsync([.. Vote, "--yes"])).ExitCode);
        Assert.Equal([ballot.Sign(friend.Secret)], Load(BallotPath).Votes);
    }

    [Theory]
    [InlineData("+00:00", "", "a time with its zone")]
    [InlineData("\"votes\"", "\"vots\"", "vots")]
    [InlineData("\"votes\":[]", "\"votes\":[null]", "no null")]
    [InlineData("\"type\":\"freeze\"", "", "no 'type'")]
    [InlineData("\"freeze\"", "\"thaw\"", "thaw")]
    [InlineData("\"freeze\"", "\"run_calls\",\"calls\":[null]", "null")]
    [InlineData("\"freeze\"", "\"sign_message\",\"hash\":\"0x1\"", "comes with its typed data")]
    [InlineData("\"epoch\":3", "\"epoch\":3,\"epoch\":4", "epoch")]
    public async Task A_malformed_ballot_is_one_line(string part, string replacement, string expected)
    {
        Save(new(BallotOf(new Freeze())));
        File.WriteAllText(BallotPath, File.ReadAllText(BallotPath).Replace(part, replacement));
        await AssertRefusedAsync(expected, "--yes");
    }

    private static Ballot BallotOf(AccountAction action) =>
        new(ChainIds.Sepolia, Address.Parse("0xacc"), action, 3, 7u, DateTimeOffset.UtcNow.AddDays(1));

    private static SignedBallot Load(string path) =>
        JsonSerializer.Deserialize<SignedBallot>(File.ReadAllText(path), ProtocolJson.Options)!;

    private void Save(SignedBallot signed) =>
        File.WriteAllText(BallotPath, JsonSerializer.Serialize(signed, ProtocolJson.Options));

    private async Task<string> AssertRefusedAsync(string expected, params string[] more)
    {
        var before = File.ReadAllText(BallotPath);
        var line = await shell.FailsAsync([.. Vote, .. more]);
        Assert.Contains(expected, line);
        Assert.Equal(before, File.ReadAllText(BallotPath));
        return line;
    }
}
