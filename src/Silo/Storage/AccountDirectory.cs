using Guardian.Grains.Following;

namespace Guardian.Silo.Storage;

internal sealed class AccountDirectory(Database database) : IAccountDirectory
{
    public Task AddAsync(Address account) =>
        database.ExecuteAsync(
            "insert into enrolled_account (address) values ($1) on conflict do nothing",
            account.ToString()
        );

    public Task RemoveAsync(Address account) =>
        database.ExecuteAsync("delete from enrolled_account where address = $1", account.ToString());

    public async Task<HashSet<Address>> LoadAsync() =>
        [.. await database.QueryAsync("select address from enrolled_account", row => Address.Parse(row.GetString(0)))];
}
