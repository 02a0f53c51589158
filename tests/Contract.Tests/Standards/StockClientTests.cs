using System.Text.Json;
using Guardian.Sandbox;

namespace Guardian.Contract.Tests.Standards;

/// <summary>A wallet needs no code of ours to use the account.</summary>
public sealed class StockClientTests(SharedChains chains) : AccountTest(chains)
{
    [Theory, OnBothChains]
    public async Task Starknet_js_deploys_spends_both_ways_and_hashes_every_action_as_we_do(ChainKind kind)
    {
        await UseAsync(kind);
        var ballots = EveryAction()
            .Select(action =>
                new Ballot(ChainIds.Sepolia, Stranger, action, 3, NewFelt(), Start).Confirming(7, NewFelt())
            )
            .ToList();
        var outside = OutsideExecution.For(ChainIds.Sepolia, Stranger, [Pay(1u), Play()], Start);
        var seen = await StockClient.RunAsync(
            "stock-client.mjs",
            new
            {
                nodeUrl = Chain.Url,
                classHash = AccountClass.Second.Hash,
                token = DevChain.Strk,
                recipient = Stranger,
                guardian = Ann.PublicKey.Value,
                messages = ballots.Select(ballot => ballot.ToTypedData()).Append(outside.ToTypedData()),
            }
        );

        var address = seen.GetProperty("address").Deserialize<Address>();
        var receipt = await Chain.Client.WaitForReceiptAsync(seen.GetProperty("transaction").Deserialize<Felt>());
        Assert.Equal([new AccountEvent.Spent(DevChain.Strk, 60u)], EventsOf(receipt, address));
        Assert.True(receipt.ActualFee <= Amount.Parse(seen.GetProperty("estimate").GetString()));
        Assert.Equal(100u, await Chain.BalanceAsync(Stranger));
        Assert.Contains(OverCap, seen.GetProperty("refusal").GetString());
        Assert.Equal(
            [.. ballots.Select(ballot => ballot.Hash()), outside.Hash()],
            seen.GetProperty("hashes").Deserialize<Felt[]>()!
        );
    }

    private AccountAction[] EveryAction()
    {
        Change[] changes =
        [
            ToFresh,
            new NewRecoveryKey(default),
            new NewGuardians(TwoOfThree),
            new NewPolicy(DefaultPolicy with { AnswerKeys = [-Felt.One, 2u], AllowPermits = true }),
            new NewPolicy(new([])),
            new NewPolicy(new([])) { DropsExtension = true },
            new NewPolicy(
                DefaultPolicy with
                {
                    Calls =
                    [
                        ListedCall.Of(Puppet, "play"),
                        ListedCall.Of(Puppet, "play", 1, 2) with
                        {
                            Pins = [new(3, -Felt.One)],
                            Takes = [Coin.Address],
                        },
                    ],
                    Trusted = [new(Stranger, [Coin.Address, Odd.Address])],
                    Total = new(5u, [new(Coin.Address, 6u), new(Odd.Address, 7u)]),
                    AllowLogins = true,
                }
            ),
            new NewCode(AccountClass.Second.Hash),
        ];
        return
        [
            new Freeze(),
            new Unfreeze(),
            new Rotate(),
            new Grant(Coin.Address, UInt128.MaxValue, Start),
            new RunCalls([Pay(1u), Call.Of(Coin.Address, "name")]),
            .. changes.Select(change => new MakeChange(change)),
            .. changes.Select(change => new Propose(Party.Owner, change)),
            new Propose(Party.Recovery, ToFresh),
            new Propose(Party.Quorum, ToFresh),
            .. Enum.GetValues<Party>().Select(party => new CancelProposal(party, NewFelt())),
            new RemoveCall(Puppet, NewFelt()),
            new SignMessage(-Felt.One),
            new Confirm(NewFelt()),
            new SetContact(new("ada@example.org"), Start),
            new SetContact(new(Webhook: "https://example.org/a/path/longer/than/one/felt"), Start),
        ];
    }
}
