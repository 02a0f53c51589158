namespace Guardian.Protocol.Accounts;

/// <summary>The three parties of an account. Any two of them can do anything.</summary>
public enum Party
{
    Owner,
    Recovery,
    Quorum,
}
