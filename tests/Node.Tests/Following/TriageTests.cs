using Guardian.Grains.Following;
using Guardian.Node.Tests.Rules;

namespace Guardian.Node.Tests.Following;

public sealed class TriageTests
{
    [Fact]
    public void Refused_attempt_goes_first_and_then_each_tokens_largest_payment()
    {
        static AccountTransaction Other(uint amount) =>
            new(1u) { Tokens = [Scene.Transfer(amount).Tokens[0] with { Token = new(0x71u) }] };
        AccountTransaction[] transactions =
        [
            Scene.Transfer(500),
            Other(1),
            Scene.Transfer(900),
            Other(2),
            Scene.Transfer(700),
            new(1u) { RevertedOnCap = true },
        ];

        Assert.Equal(
            [5, 2, 3, 4, 1, 0],
            Enumerable.Range(0, transactions.Length).MostUrgentFirst(index => [transactions[index], Scene.Transfer(0)])
        );
    }

    [Fact]
    public void Reorg_which_has_no_deeds_and_a_spend_with_no_transfer_go_before_payments()
    {
        AccountTransaction[][] accounts =
        [
            [Scene.Transfer(5)],
            [],
            [Scene.Transfer(1) with { Tokens = [] }],
        ];

        Assert.Equal([1, 2, 0], Enumerable.Range(0, accounts.Length).MostUrgentFirst(index => accounts[index]));
    }
}
