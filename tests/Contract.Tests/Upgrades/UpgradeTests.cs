using System.Text.Json.Nodes;
using Guardian.Protocol.Network;
using Guardian.Starknet.Abi;

namespace Guardian.Contract.Tests.Upgrades;

/// <summary>From the first class to the second.</summary>
public sealed class UpgradeTests(SharedChains chains) : PortfolioTest(chains)
{
    private static readonly MakeChange Upgrade = new(new NewCode(NewAccount.SecondClassHash));

    [Theory, OnBothChains]
    public async Task An_upgrade_keeps_the_window_and_voids_grants_and_proposals(ChainKind kind)
    {
        await InvestAsync(kind, TenPercent, firstClass: true);
        var used = Signed(Outside(Pay(20u)), Owner);
        await RelayAsync(used);
        await WaitAsync(7 * Hour);
        await SpendAsync(Pay(30u));
        var (before, headroom) = (await StateAsync(), await Account.GetHeadroomAsync(Coin.Address));
        await VoteAsync(new Grant(Coin.Address, 50u, before.Now + Day), Ann, Bob);
        await ProposeAsync(Party.Owner, ToThief);

        await VoteAsync(Upgrade, Owner, Recovery);
        var after = await StateAsync();
        Assert.Equal((false, true, before.FeesSpent), (before.IsSecondClass, after.IsSecondClass, after.FeesSpent));
        Assert.Equal(Calldata.Of(new NewPolicy(before.Policy)).Value, Calldata.Of(new NewPolicy(after.Policy)).Value);
        Assert.Equal(headroom, await Account.GetHeadroomAsync(Coin.Address));
        Assert.Empty(after.Proposals);
        await RefusedAsync("Guardian: nonce already used", () => RelayAsync(used));

        // An allowance that two parties give before the list is on is remembered. The cap is then 55, of the 550 left.
        await ByTwoPartiesAsync(ApproveAll(Apps.Subscription));
        await VoteAsync(new MakeChange(new NewPolicy(TenPercent(ListingPolicy))), Owner, Recovery);
        await CallRefusedAsync(RefusedCall.LastingAllowance, Order(Apps.Subscription, 1));
        await RefusedAsync(OverCap, () => SpendAsync(Pay(6u)));
        await SpendAsync(Pay(5u));
    }

    [Theory, OnBothChains]
    public async Task An_upgrade_during_a_rotation_gives_the_displaced_key_no_head_start(ChainKind kind)
    {
        await InvestAsync(kind, firstClass: true);
        await VoteAsync(new Rotate(), Ann, Bob);
        await VoteAsync(Upgrade, Recovery, Ann, Bob);
        await RefusedAsync("Guardian: owner was displaced", () => ProposeAsync(Party.Owner, ToThief));
        await RefusedAsync(IsFrozen, () => SpendAsync(Recovery, Pay(1u)));
    }

    [Theory, OnBothChains]
    public async Task There_is_no_way_back_to_the_first_class(ChainKind kind)
    {
        await OpenAsync(kind);
        var back = new MakeChange(new NewCode(await Chain.DeclareAsync("account")));
        await RefusedAsync("Guardian: class is older", () => VoteAsync(back, Owner, Recovery));
    }

    [Theory, OnBothChains]
    public async Task Empty_storage_authorises_nothing(ChainKind kind)
    {
        await UseAsync(kind);

        // A library call runs the class on the probe's storage, as an upgrade from a foreign class would.
        var probe = await Chain.DeployAsync("probe", 1u);
        var ballot = new Ballot(ChainIds.Sepolia, probe, new Propose(Party.Quorum, ToThief), 0, 1u, Start + Day);
        var escape = ballot.ToCall();
        Felt[] calldata =
        [
            NewAccount.SecondClassHash,
            escape.Selector,
            (uint)escape.Calldata.Count,
            .. escape.Calldata,
        ];
        Assert.Contains(
            Felt.FromShortString("Guardian: account has no keys"),
            await Chain.Client.CallAsync(Call.Of(probe, "try_library_call", calldata))
        );
    }

    [Fact]
    public void The_second_class_has_every_entry_point_and_event_of_the_first_under_our_own_name()
    {
        var (first, second) = (
            ContractAbi.Parse(AccountClass.First.Sierra.Abi),
            ContractAbi.Parse(AccountClass.Second.Sierra.Abi)
        );
        Assert.DoesNotContain("astro", AccountClass.Second.Sierra.Abi);
        Assert.Empty(
            first.Functions.Select(function => function.Name).Except(second.Functions.Select(function => function.Name))
        );
        Assert.Empty(first.Events.Select(known => known.Name).Except(second.Events.Select(known => known.Name)));

        // What is new comes last, where a reader of the first class does not look.
        var (old, now) = (StructsOf(AccountClass.First), StructsOf(AccountClass.Second));
        Assert.All(old, pair => Assert.Equal(pair.Value, now[pair.Key].Take(pair.Value.Length)));
        Assert.Equal(
            ["Headroom", "State"],
            old.Keys.Where(name => old[name].Length != now[name].Length).Select(name => name.Split("::")[^1]).Order()
        );
    }

    [Fact]
    public void A_new_account_is_of_the_first_class_unless_its_policy_or_its_caller_needs_another()
    {
        var plain = Plan(new([])) with { Class = null };
        var listing = plain with { Policy = new([]) { Calls = [] } };
        Assert.Equal((NewAccount.ClassHash, NewAccount.SecondClassHash), (plain.DeployedClass, listing.DeployedClass));
        Assert.Equal(0xc1a55u, (listing with { Class = 0xc1a55u }).ToTransaction().ClassHash);
        Assert.Throws<GuardianException>(() => (listing with { Class = NewAccount.ClassHash }).Address);
    }

    private static Dictionary<string, string[]> StructsOf(AccountClass built) =>
        JsonNode
            .Parse(built.Sierra.Abi.Replace("astro::", "guardian::"))!
            .AsArray()
            .Where(entry => (string?)entry!["type"] is "struct" or "enum")
            .ToDictionary(
                entry => (string)entry!["name"]!,
                entry =>
                    (entry!["members"] ?? entry["variants"])!
                        .AsArray()
                        .Select(member => member!.ToJsonString())
                        .ToArray()
            );
}
